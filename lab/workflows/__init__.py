"""One function for each job that a person does, and the only place with business rules.

The command line, the dashboard and `lab.api` call these. Start with `access.py`, and then `certificates.py`.
"""
