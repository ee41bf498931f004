"""The one treatment of pages that scans, inbox files, uploads and `convert` share."""
