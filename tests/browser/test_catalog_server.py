def test_a_catalog_reaches_no_lab_page_and_writes_nothing(visit, ventlab, tmp_path):
    db = tmp_path / "lab.db"
    ventlab("demo", "--no-dashboard", "--db", db)
    before = db.read_bytes()
    person = visit("--catalog")
    person.open("tank")
    person.sees("Still to fill in")
    assert person.page.get_by_role("dialog").count() == 0  # Streamlit's "Page not found"
    person.follow("Catalog")
    assert person.download("Download the certificate", tmp_path).read_bytes().startswith(b"%PDF")
    for name in ("review", "family"):
        person.open(f"{name}?model=SV-300")
        assert person.main.locator("h1").inner_text() == "Size a tank"
    assert person.field("Your name").count() == 0
    assert db.read_bytes() == before
    assert not any(path.stat().st_size for path in tmp_path.glob("lab.db-wal"))
