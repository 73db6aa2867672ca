"""The rules that a certificate was issued under, with every value."""

from typing import Literal, Self

from analysis.rating.rules import Rules
from lab.records.formats.base import Keys, Part

# Certificates of database format 1 name no rules. They mean these, for good: never change a value here.
RULES_OF_FORMAT_1: Keys = {
    "name": "1.0",
    "rating_temperature_k": 288.7055555555555,
    "rating_atmosphere_pa": 101325.0,
    "capacity_figures": 3,
    "highest_k": 1.0,
    "largest_size_to_test_m": 0.30479999999999996,
    "derating": 0.95,
    "band": 0.05,
    "family_sizes": 3,
    "family_devices": 3,
    "individual_devices": 4,
    "full_lift_tolerance": 0.005,
    "lift_proof": 0.025,
    "different_pressures": 0.05,
    "range_reach": 0.05,
    "widest_gap": 1.25,
    "spare_points": 3,
    "similarity": 0.10,
    "curve_points": 33,
    "pressure_steps": [1.1, 1.2, 1.5, 2.0],
    "vacuum_steps": [1.5, 2.0],
    "step_tolerance": 0.025,
    "setting_tolerance": 0.05,
    "same_setting": 0.001,
    "allowed_fall": 0.02,
    "manhole_k": 0.5,
    "manhole_overpressure": 0.70,
}
# What rules 1.0 mean by the values that came with rules 1.1. The last two have no effect on a straight line.
NEW_IN_RULES_1_1: Keys = {
    "end_reach": 0.0,
    "closing_drop": None,
    "full_lift_share": 0.0,
    "between_settings": "straight line",
    "settings_agree": 0.10,
    "sizes_to_extrapolate": 2,
}


class StoredRules(Part):
    name: str
    rating_temperature_k: float
    rating_atmosphere_pa: float
    capacity_figures: int
    highest_k: float
    largest_size_to_test_m: float
    derating: float
    band: float
    family_sizes: int
    family_devices: int
    individual_devices: int
    full_lift_tolerance: float
    lift_proof: float
    different_pressures: float
    range_reach: float
    widest_gap: float
    spare_points: int
    similarity: float
    curve_points: int
    pressure_steps: tuple[float, ...]
    vacuum_steps: tuple[float, ...]
    step_tolerance: float
    setting_tolerance: float
    same_setting: float
    allowed_fall: float
    manhole_k: float
    manhole_overpressure: float
    end_reach: float
    closing_drop: float | None
    full_lift_share: float
    between_settings: Literal["lower K", "straight line"]
    settings_agree: float
    sizes_to_extrapolate: int

    @classmethod
    def of(cls, rules: Rules) -> Self:
        return cls(
            name=rules.name,
            rating_temperature_k=rules.rating_temperature_k,
            rating_atmosphere_pa=rules.rating_atmosphere_pa,
            capacity_figures=rules.capacity_figures,
            highest_k=rules.highest_k,
            largest_size_to_test_m=rules.largest_size_to_test_m,
            derating=rules.derating,
            band=rules.band,
            family_sizes=rules.family_sizes,
            family_devices=rules.family_devices,
            individual_devices=rules.individual_devices,
            full_lift_tolerance=rules.full_lift_tolerance,
            lift_proof=rules.lift_proof,
            different_pressures=rules.different_pressures,
            range_reach=rules.range_reach,
            widest_gap=rules.widest_gap,
            spare_points=rules.spare_points,
            similarity=rules.similarity,
            curve_points=rules.curve_points,
            pressure_steps=rules.pressure_steps,
            vacuum_steps=rules.vacuum_steps,
            step_tolerance=rules.step_tolerance,
            setting_tolerance=rules.setting_tolerance,
            same_setting=rules.same_setting,
            allowed_fall=rules.allowed_fall,
            manhole_k=rules.manhole_k,
            manhole_overpressure=rules.manhole_overpressure,
            end_reach=rules.end_reach,
            closing_drop=rules.closing_drop,
            full_lift_share=rules.full_lift_share,
            between_settings=rules.between_settings,
            settings_agree=rules.settings_agree,
            sizes_to_extrapolate=rules.sizes_to_extrapolate,
        )

    def value(self) -> Rules:
        return Rules(
            name=self.name,
            rating_temperature_k=self.rating_temperature_k,
            rating_atmosphere_pa=self.rating_atmosphere_pa,
            capacity_figures=self.capacity_figures,
            highest_k=self.highest_k,
            largest_size_to_test_m=self.largest_size_to_test_m,
            derating=self.derating,
            band=self.band,
            family_sizes=self.family_sizes,
            family_devices=self.family_devices,
            individual_devices=self.individual_devices,
            full_lift_tolerance=self.full_lift_tolerance,
            lift_proof=self.lift_proof,
            different_pressures=self.different_pressures,
            range_reach=self.range_reach,
            widest_gap=self.widest_gap,
            spare_points=self.spare_points,
            similarity=self.similarity,
            curve_points=self.curve_points,
            pressure_steps=self.pressure_steps,
            vacuum_steps=self.vacuum_steps,
            step_tolerance=self.step_tolerance,
            setting_tolerance=self.setting_tolerance,
            same_setting=self.same_setting,
            allowed_fall=self.allowed_fall,
            manhole_k=self.manhole_k,
            manhole_overpressure=self.manhole_overpressure,
            end_reach=self.end_reach,
            closing_drop=self.closing_drop,
            full_lift_share=self.full_lift_share,
            between_settings=self.between_settings,
            settings_agree=self.settings_agree,
            sizes_to_extrapolate=self.sizes_to_extrapolate,
        )
