"""The journal in PostgreSQL. It blocks, so it is not for the event loop, and it needs psycopg."""

from locates.postgres.batches import Batches
from locates.postgres.connection import Database, DatabaseError
from locates.postgres.lease import Lease, Situation, look
from locates.postgres.schema import check_format, check_rights, create_tables

__all__ = [
    "Batches",
    "Database",
    "DatabaseError",
    "Lease",
    "Situation",
    "check_format",
    "check_rights",
    "create_tables",
    "look",
]
