"""The flow certificate that a customer gets. It is made anew each time, so that it says how it stands today."""

from lab.records import certificates
from lab.records.letterheads import letterhead_of
from lab.records.store import Store
from lab.results.certificates import CustomerCopy
from lab.workflows.access import Lab
from lab.workflows.overstated import above_todays_rules
from lab.workflows.standing import standing_of


def customer_copy(store: Store, number: str) -> CustomerCopy:
    entry = certificates.find_certificate(store, number)
    certificate = certificates.frozen(store, entry)
    return CustomerCopy(
        certificate,
        standing_of(store, entry),
        letterhead_of(store, certificate.result.family.manufacturer),
        is_overstated=bool(above_todays_rules(store, entry)),
    )


def customer_pdf(lab: Lab, number: str) -> bytes:
    """Return the customer's copy of any certificate on record, marked if that no longer stands."""
    from lab.documents.certificate_copy import copy_document
    from lab.documents.pdf import documents_pdf  # Typst is slow to load

    with lab.open() as store, store.snapshot():
        copy = customer_copy(store, number)
    return documents_pdf([copy_document(copy)])
