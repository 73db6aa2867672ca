"""Entering the bench's results for an order's devices."""

from dashboard.views.bench_entry import bench_entry
from dashboard.widgets import draw
from dashboard.widgets.forms import Form
from lab.results.orders import OrderProgress
from lab.workflows.order_progress import bench_devices


def show(progress: OrderProgress) -> None:
    name = f"bench {progress.order.number}"
    devices, to_test = bench_devices(progress), bench_devices(progress, only_lacking=True)
    if not devices:
        draw.notice("These are open vents, which have no setting to test.")
        return
    if to_test and to_test != devices and Form(f"{name} choice", keep="page").flag("lacking", "Only what lacks a test"):
        bench_entry(name, devices, only=to_test)
    else:
        bench_entry(name, devices)
