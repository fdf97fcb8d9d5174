"""Verification against the snapshot and the slow routes, the manifest and the report."""
