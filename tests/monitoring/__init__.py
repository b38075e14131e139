"""Metrics, logs, alerts and the dashboard."""
