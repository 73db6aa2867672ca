"""Getting a database ready before the dashboard serves it."""

from lab.workflows.access import Lab


def prepare_database(lab: Lab) -> None:
    """Create the database or bring it up to this version, or say why it cannot be used.

    A read-only one must exist, and is left as it is.
    """
    with lab.open(create=True):
        pass
