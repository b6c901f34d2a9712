"""The law's figures as dated, sourced tables."""

from domain.reference.errors import InvalidTable, LookupFailed, MissingTable, RouteNeeded, UnknownGood
from domain.reference.layouts import BENCHMARK_ROUTES, OTHER_COUNTRIES
from domain.reference.reference import Reference, packaged
from domain.reference.values import (
    INDIRECT_EMISSIONS_SCOPE,
    AllocationFactor,
    Benchmark,
    CertificatePrice,
    DefaultValue,
    ElectricityFactor,
    Factor,
    Good,
    Material,
    PfcFactors,
)

__all__ = [
    "BENCHMARK_ROUTES",
    "INDIRECT_EMISSIONS_SCOPE",
    "OTHER_COUNTRIES",
    "AllocationFactor",
    "Benchmark",
    "CertificatePrice",
    "DefaultValue",
    "ElectricityFactor",
    "Factor",
    "Good",
    "InvalidTable",
    "LookupFailed",
    "Material",
    "MissingTable",
    "PfcFactors",
    "Reference",
    "RouteNeeded",
    "UnknownGood",
    "packaged",
]
