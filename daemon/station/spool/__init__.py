"""What lies in the state folder: jobs, their pages, and finished documents."""
