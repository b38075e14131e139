"""The FIX 4.4 gateway."""
