"""Reporting periods, uploads and quantification runs."""
