"""Lets tests in any folder import program.py."""
