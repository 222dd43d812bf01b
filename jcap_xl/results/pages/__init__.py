"""What each result sheet shows."""
