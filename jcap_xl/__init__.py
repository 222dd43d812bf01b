"""JCAP in spreadsheets and on the command line. Python programs use `jcap_model` instead."""
