"""What lies in the state folder: jobs, their pages and parcels, and the inbox that copies files there."""
