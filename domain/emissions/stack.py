"""The equations of continuous emission measurement (Annex II B.6 and B.9.3)."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from domain.numbers import total

# Annex II B.6.2.6
VALID_SHARE_OF_READINGS = Decimal("0.8")
# Annex II B.9.3.2
OXYGEN_IN_DRY_AIR = Decimal("0.2095")
GRAMS_PER_TONNE = 1_000_000
# An ideal gas at 273.15 K and 101 325 Pa, the standard conditions of Annex I 1, in m3/mol.
MOLAR_VOLUME = Decimal("0.022414")
# From the IUPAC standard atomic weights, in g/mol.
MOLAR_MASSES = {"CO2": Decimal("44.01"), "N2O": Decimal("44.013"), "CO": Decimal("28.01")}


def hourly_mean(sum_of_readings: Decimal, readings: int, possible: int) -> Decimal | None:
    """Annex II B.6.2.6: the mean of an hour's readings, or None with fewer than 80 % of the possible ones."""
    return sum_of_readings / readings if readings >= VALID_SHARE_OF_READINGS * possible else None


def mass_concentration(percent_by_volume: Decimal, gas: str) -> Decimal:
    """g/Nm3 from % by volume, with the density of the gas at standard conditions."""
    return percent_by_volume / 100 * MOLAR_MASSES[gas] / MOLAR_VOLUME


def carbon_monoxide_as_co2(concentration: Decimal) -> Decimal:
    """Annex II B.6.1: the molar equivalent in CO2 of a mass of CO, both in g/Nm3."""
    return concentration * MOLAR_MASSES["CO2"] / MOLAR_MASSES["CO"]


def annual_mass(hours: Iterable[tuple[Decimal, Decimal]]) -> Decimal:
    """Annex II Eq. 16: tonnes of gas, from each operating hour's concentration in g/Nm3 and volume in Nm3."""
    return total(concentration * volume for concentration, volume in hours) / GRAMS_PER_TONNE


def indirect_concentration(other_components: Iterable[Decimal]) -> Decimal:
    """Annex II Eq. 17: the gas's share in %, from the shares in % of all other components."""
    return 100 - total(other_components)


def co2_equivalent(tonnes: Decimal, global_warming_potential: Decimal) -> Decimal:
    """Annex II Eq. 18: tCO2e from tonnes of N2O."""
    return tonnes * global_warming_potential


def mean_and_deviation(concentrations: Sequence[Decimal]) -> tuple[Decimal, Decimal]:
    """The arithmetic mean and the sample standard deviation of at least two hourly concentrations."""
    mean = total(concentrations) / len(concentrations)
    return mean, (total((value - mean) ** 2 for value in concentrations) / (len(concentrations) - 1)).sqrt()


def substitute_concentration(mean: Decimal, standard_deviation: Decimal) -> Decimal:
    """Annex II Eq. 19: the concentration of an hour without a valid one, in the unit of its inputs."""
    return mean + 2 * standard_deviation


def flue_gas_flow(air: Decimal, oxygen_in_flue_gas: Decimal) -> Decimal:
    """Annex II Eq. 29: Nm3/h of flue gas, from all air in Nm3/h and the flue gas's oxygen as a fraction of one."""
    return air * (1 - OXYGEN_IN_DRY_AIR) / (1 - oxygen_in_flue_gas)
