"""Write `analysis/tank/liquid_table.py` from the libraries chemicals and thermo, which ventlab does not depend on.

Run it in a virtual environment of its own:

    pip install chemicals thermo
    python tests/analysis/tank/make_liquid_table.py

Each liquid is looked up by its CAS number. A look-up by name can return another substance: "LPG" is l-alanine.
"""

import math
from pathlib import Path

TABLE = Path(__file__).parents[3] / "analysis" / "tank" / "liquid_table.py"
ATMOSPHERE = 101_325.0
# The CAS number, the name, and other names.
LIQUIDS = """
64-19-7; acetic acid
108-24-7; acetic anhydride
67-64-1; acetone
75-05-8; acetonitrile
107-13-1; acrylonitrile
62-53-3; aniline
71-43-2; benzene
71-36-3; n-butanol; 1-butanol
123-86-4; n-butyl acetate; butyl acetate
108-90-7; chlorobenzene
67-66-3; chloroform
98-82-8; cumene; isopropylbenzene
110-82-7; cyclohexane
108-94-1; cyclohexanone
124-18-5; n-decane; decane
107-06-2; 1,2-dichloroethane; ethylene dichloride; EDC
75-09-2; dichloromethane; methylene chloride
60-29-7; diethyl ether
68-12-2; dimethylformamide; DMF
64-17-5; ethanol; ethyl alcohol
141-78-6; ethyl acetate
100-41-4; ethylbenzene
107-21-1; ethylene glycol; monoethylene glycol; MEG
142-82-5; n-heptane; heptane
110-54-3; n-hexane; hexane
78-83-1; isobutanol; isobutyl alcohol
540-84-1; isooctane; 2,2,4-trimethylpentane
78-78-4; isopentane
67-63-0; isopropanol; isopropyl alcohol; 2-propanol; IPA
67-56-1; methanol; methyl alcohol
79-20-9; methyl acetate
78-93-3; methyl ethyl ketone; 2-butanone; MEK
108-10-1; methyl isobutyl ketone; MIBK
80-62-6; methyl methacrylate; MMA
1634-04-4; methyl tert-butyl ether; MTBE
111-65-9; n-octane; octane
109-66-0; n-pentane; pentane
108-95-2; phenol
71-23-8; n-propanol; 1-propanol
57-55-6; propylene glycol
75-56-9; propylene oxide
100-42-5; styrene; styrene monomer
127-18-4; tetrachloroethylene; perchloroethylene
109-99-9; tetrahydrofuran; THF
108-88-3; toluene
108-05-4; vinyl acetate; VAM
7732-18-5; water
108-38-3; m-xylene
95-47-6; o-xylene
106-42-3; p-xylene
"""
# The first that has a flash point counts. The library's other sources estimate it, up to 40 K too low, or are open to
# anyone's edits. Its copy of the second has slips, such as -40 °C for isobutanol.
FLASH_POINT_SOURCES = ("IEC 60079-20-1 (2010)", "NFPA 497 (2008)")
HEAD = '''"""Pure liquids. Written by `tests/analysis/tank/make_liquid_table.py`: change that, and not this file."""

from analysis.tank.pure_liquid import PureLiquid

LIBRARIES = "{libraries}"
# fmt: off
PURE_LIQUIDS = (
'''


def antoine(points):
    """Return A, B and C of ln(p) = A − B / (T + C) through three points of K and Pa."""
    (t1, y1), (t2, y2), (t3, y3) = [(kelvin, math.log(pascal)) for kelvin, pascal in points]
    ratio = (y2 - y1) / (y3 - y1) * (t3 - t1) / (t2 - t1)
    c = (t3 - ratio * t2) / (ratio - 1)
    b = (y3 - y1) * (t1 + c) * (t3 + c) / (t3 - t1)
    return round(y3 + b / (t3 + c), 5), round(b, 3), round(c, 3)


def measured_flash_point(cas):
    from chemicals.safety import T_flash, T_flash_methods

    for source in FLASH_POINT_SOURCES:
        if source in T_flash_methods(cas):
            return round(T_flash(cas, source), 2), source
    return None, ""


def row(cas, name, *other_names):
    from thermo import Chemical

    liquid = Chemical(cas)
    assert cas == liquid.CAS
    pressure, heat = liquid.VaporPressure, liquid.EnthalpyVaporization
    boils = pressure.solve_property(ATMOSPHERE)
    assert abs(boils - liquid.Tb) < 2, f"{name}: the sources disagree on its boiling point"
    coldest = max(min(293.15, boils - 40), liquid.Tm)
    curve = antoine([(kelvin, pressure(kelvin)) for kelvin in (coldest, (coldest + boils) / 2, boils)])
    flash_point, flash_source = measured_flash_point(cas)
    values = (
        (name, *other_names),
        cas,
        round(liquid.MW, 3),
        round(boils, 2),
        round(liquid.Tc, 1),
        round(heat(boils) / liquid.MW * 1000, -2),
        heat.method,
        curve,
        pressure.method,
        flash_point,
        flash_source,
    )
    first, second = (", ".join(map(repr, part)) for part in (values[:5], values[5:]))
    return f"    PureLiquid({first},\n        {second}),\n".replace("'", '"')


def main():
    import chemicals
    import thermo

    head = HEAD.format(libraries=f"chemicals {chemicals.__version__} and thermo {thermo.__version__}")
    rows = [row(*line.split("; ")) for line in LIQUIDS.strip().splitlines()]
    TABLE.write_text(f"{head}{''.join(rows)})\n", encoding="utf-8")


if __name__ == "__main__":
    main()
