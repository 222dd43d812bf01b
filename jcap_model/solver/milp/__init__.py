"""The exact method: every useful path listed, in one mixed-integer program."""
