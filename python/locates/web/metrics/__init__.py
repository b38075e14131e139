"""Prometheus metrics, read at scrape time. No label takes a client's text."""

from locates.web.metrics.loop_lag import LoopLag
from locates.web.metrics.scrape import CONTENT_TYPE, Scraper

__all__ = ["CONTENT_TYPE", "LoopLag", "Scraper"]
