"""JCAP as Excel calls it: button clicks, worksheet functions, and set-up."""
