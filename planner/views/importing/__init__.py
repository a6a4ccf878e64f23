"""The upload page, with its preview, and the workbooks to fill in."""
