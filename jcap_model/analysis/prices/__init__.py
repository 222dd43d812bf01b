"""What room, boxes and spot rates are worth at the margin."""
