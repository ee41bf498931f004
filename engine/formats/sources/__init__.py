"""Pages that come from other PDFs, and all that those files hold besides their scans."""
