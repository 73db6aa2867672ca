"""A simulated line of weight-loaded vents, whose K is the same at every point."""

from tests.vents import area, ideal_nm3h

STEPS = (1.1, 1.2, 1.5, 2.0)
FACTS = """
[test]
laboratory = "Example Vents flow lab (simulated)"
address = "1 Example Road"
supervisor = "Lab supervisor"
mounting = "On a straight nipple"
inlet_piping = "None"
outlet_piping = "None"
"""


def write_line(folder, settings_by_size, services=("pressure",), keys="", more=""):
    """Write a family that is declared from 2 to 40 mbarg, with a run for each size, service and given setting."""
    folder.mkdir()
    text = 'manufacturer = "Maker (simulated)"\nmodel = "WL-1"\nkind = "weight-loaded"\nmethod = "flow-curve"\n'
    text += f'units = "metric"\n{keys}\n'
    for service in services:
        text += f'[{service}]\nset_range = ["2 mbarg", "40 mbarg"]\nfull_lift_overpressure = "100 %"\n'
    for inches, settings in settings_by_size.items():
        text += f'[[sizes]]\nname = "{inches} in"\n'
        for service in services:
            text += f'{service}_area = "{area(inches) * 1e4:.3f} cm2"\n'
            for setting in settings:
                write_run(folder, inches, service, setting)
    (folder / "family.toml").write_text(text + FACTS + more, encoding="utf-8")
    return folder


def write_run(folder, inches, service, mbar, k=0.5, steps=STEPS, serial=None):
    serial = serial or f"S{inches}-{mbar}"
    rows = ["serial,size,service,set pressure [mbar],tank pressure [mbar],barometer [kPa],temperature [K],flow [Nm3/h]"]
    for step in steps:
        flow = k * ideal_nm3h(service, 100 * mbar * step, area(inches), 295)
        rows.append(f"{serial},{inches} in,{service},{mbar},{mbar * step:.4f},101.325,295,{flow:.4f}")
    (folder / f"{service}-{serial}.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
