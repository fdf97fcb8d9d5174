"""Verification against the snapshot and the second routes, and the manifest."""
