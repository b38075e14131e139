"""HTTP: health, metrics, the API and the console."""

from locates.web.backend import Backend
from locates.web.changes import Preview, preview
from locates.web.listener import serve_http
from locates.web.metrics import LoopLag
from locates.web.standing import Standing

__all__ = ["Backend", "LoopLag", "Preview", "Standing", "preview", "serve_http"]
