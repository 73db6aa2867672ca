"""The demo's order, and an order that is typed and revised on its page."""

from lab.records.orders import current_orders
from tests.dashboard.screen import Screen


def test_an_order_is_typed_and_revised_beside_the_demos(demo):
    assert "Not ready for a plate: 1 of 6 devices." in Screen("orders").text

    screen = Screen("orders", order="new")
    screen.fill({"Customer": "Example Terminal", "Purchase order number": "PO-2", "Tag": "EV-7", "Quantity": "2"})
    screen.fill({"Set pressure": "4 inH2O", "Relieving pressure": "8 inH2O"})
    screen.press("Add the line")
    screen.confirm("Take the order")
    order = current_orders(demo)[-1]
    assert [(line.tag, line.model, line.quantity) for line in order.lines] == [("EV-7", "EH-500", 2)]

    screen = Screen("orders", order=order.number, view="Revise")
    screen.fill({"Quantity": "3", "Reason for the revision": "One more"})
    screen.confirm("Revise the order")
    revised = current_orders(demo)[-1]
    assert (revised.revision, len(revised.devices)) == (1, 3)
    assert revised.lines[0].serials[:2] == order.lines[0].serials

    screen = Screen("orders", order=order.number, view="Revise")
    screen.choose("What changes", "sheet")
    screen.run()
    sheet = b"tag,model,size,qty,set pressure [inH2O],relieving pressure [inH2O]\nEV-7,EH-500,20 in,3,5,10"
    screen.drop("The revised spreadsheet", "revised.csv", sheet)
    screen.fill({"Reason for the revision": "A new setting"})
    screen.confirm("Revise the order")
    (line,) = current_orders(demo)[-1].lines
    assert (line.duties["pressure"].setting, line.serials) == ("5 inH2O", revised.lines[0].serials)

def test_the_grid_keeps_what_was_typed_when_it_is_narrowed(demo, monkeypatch):
    typing, listed = {("D-101", "vacuum"), ("D-103", "pressure")}, []

    def editor(rows, **_):
        """Stand in for the grid, in which a test cannot type."""
        rows = [{**row, "Leak": "0.1"} if (row["Serial"], row["Service"]) in typing else row for row in rows]
        listed[:] = [(row["Serial"], row["Leak"]) for row in rows]
        return rows

    monkeypatch.setattr("streamlit.data_editor", editor)
    screen = Screen("orders", view="Bench results")
    typing.clear()
    screen.widget("checkbox", "Only what lacks a test").check()
    screen.run()
    assert listed == [("D-101", "0.1"), ("D-103", "0.1")]
    screen.widget("checkbox", "Only what lacks a test").uncheck()
    screen.run()
    assert len(listed) == 11 and [serial for serial, leak in listed if leak] == ["D-101", "D-103"]
