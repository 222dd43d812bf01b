"""Find each sheet's headings, and report those that are missing, unread or in doubt."""
