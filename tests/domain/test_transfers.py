"""Annex II B.8, and Regulation 2018/2066 Annex IV 21 to 23."""

import pytest

from tests.support.plants import direct, finding, run

FOSSIL = "source_streams: [{method: process, quantity: 10000 t, emission_factor: 1 tCO2/t, used_in: works}]"
STORED = "direction: out, purpose: storage, evidence: Chain of custody"


def transfer(fields, emissions=FOSSIL):
    return run(emissions, f"co2_transfers: [{{quantity: 4000 t, used_in: works, {fields}}}]")


def test_only_the_retained_fraction_is_deducted():
    result = transfer(f"{STORED}, retained_fraction: 95 %")
    assert (direct(result), result.totals.direct) == (6200, 6200)


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ("direction: out, purpose: storage, retained_fraction: 100 %", "co2_transfer_unproven"),
        (STORED, "co2_transfer_unproven"),
        ("direction: out, purpose: other, evidence: Sold for urea, retained_fraction: 100 %", "co2_not_deductible"),
    ],
)
def test_nothing_is_deducted_without_purpose_evidence_and_fraction(fields, code):
    result = transfer(fields)
    assert direct(result) == 10000 and finding(result, code).severity != "error"


@pytest.mark.parametrize(
    ("loss", "tonnes"),
    [
        ("kind: vented, quantity: 40 t", 40),
        ("kind: fugitive, rate_per_occurrence: 500 g, occurrences: 20000", 10),
        ("kind: leak, quantity: 1000 t, uncertainty: 20 %", 1125),
        ("kind: leak, rate: 0.5 t/h, days: 10, uncertainty: 5 %", 120),
        ("kind: transport_balance, received: 9000 t, delivered: 8700 t, in_transit: 100 t, share: 25 %", 50),
        ("kind: own_emissions, quantity: 70 t", 0),
    ],
)
def test_the_chains_losses_stay_emitted(loss, tonnes):
    assert direct(transfer(f"{STORED}, losses: [{{{loss}}}]")) == 6000 + tonnes


def test_only_the_fossil_share_is_deducted():
    mixed = FOSSIL.replace("used_in", "biomass_fraction: 25 %, biomass_evidence: PoS, used_in")
    assert direct(transfer(f"{STORED}, retained_fraction: 100 %", mixed)) == 7500 - 3000


def test_co2_captured_before_a_measured_stack_is_not_deducted_again():
    stack = "emission_sources: [{method: measurement, gas: CO2, mass: 6000 t, used_in: works}]"
    result = transfer(f"{STORED}, retained_fraction: 100 %", stack)
    assert direct(result) == 6000 and finding(result, "co2_deduction_limited")


def test_no_more_is_deducted_than_was_counted():
    result = transfer(f"{STORED}, retained_fraction: 90 %", FOSSIL.replace("10000", "1000"))
    assert result.totals.direct == 100


def test_co2_received_is_emitted_unless_the_sender_counted_it():
    assert transfer("direction: in").totals.direct == 14000
    assert transfer("direction: in, evidence: The sender's report").totals.direct == 10000
