"""Verification against the snapshot and the slow routes, and the manifest."""
