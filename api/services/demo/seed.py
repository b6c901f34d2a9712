"""What the demonstration holds: a cement works, a steel supply chain, a power exporter and their importer."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from api.services import findings, import_uploads, registry, requests
from api.services.caller import Role
from api.services.demo.members import Member, Plant, enrol, packaged_file
from api.services.portal import Portal
from api.services.registry_views import FilingInput
from api.services.request_views import DataRequestInput
from domain.activity.precursors import SCOPES

YEAR = 2026
IMPORTER_EORI = "DE000000000000001"
_SUNSHINE = [0] * 6 + [100, 300, 500, 700, 900, 1000, 1000, 900, 700, 500, 300, 100] + [0] * 6


@dataclass(frozen=True)
class Demo:
    members: list[Member]
    summary_link: str


def seed(portal: Portal) -> Demo:
    importer = enrol(
        portal,
        Role.DECLARANT,
        "Importer",
        "Reads its suppliers' summaries and estimates its certificates.",
        name="Example Imports GmbH",
        country="DE",
        eori=IMPORTER_EORI,
    )
    cement_maker = _operator(
        portal, "Cement producer", "Has a verified report, and a draft with a PPA.", "Example Cement", "LB"
    )
    verifier = enrol(
        portal,
        Role.VERIFIER,
        "Verifier",
        "Has a report waiting for an opinion.",
        name="Example Verification BV",
        country="NL",
        accreditation_scopes=SCOPES,
        accredited_until=portal.today() + timedelta(days=5 * 365),
        accreditation_number="V-0001",
        accreditation_body="Example Accreditation Body",
    )
    cement = _cement(portal, cement_maker, verifier)
    operators = [cement_maker, *_steel_chain(portal, verifier, importer), _power_exporter(portal, verifier)]
    connector = enrol(
        portal, Role.REGISTRY, "Registry connector", "Collects the dossiers sent to it.", name="Example Filing Service"
    )
    registry.send_version(portal, cement_maker.caller, cement.id, FilingInput(connector_id=connector.id))
    admin = enrol(
        portal, Role.ADMIN, "Admin", "Approves organisations and loads reference tables.", name="Example Portal Host"
    )
    lines = io.BytesIO(packaged_file("imports.csv"))
    import_uploads.upload_imports(portal, importer.caller, lines, import_uploads.UploadOptions(name="imports.csv"))
    return Demo(
        [importer, *operators, verifier, connector, admin],
        f"{cement.disclose(link=True, label='Demonstration')}/{cement.id}",
    )


def _operator(portal: Portal, title: str, description: str, name: str, country: str) -> Member:
    details = {
        "name": name,
        "country": country,
        "registration_number": f"{country}-000001",
        "address": "1 Example Street",
    }
    return enrol(portal, Role.OPERATOR, title, description, **details)


def _site(name: str, city: str, unlocode: str, latitude: str, longitude: str) -> dict[str, str]:
    place = {"country": unlocode[:2], "unlocode": unlocode, "latitude": latitude, "longitude": longitude}
    return {"name": name, "address": f"1 Industry Road, {city}", **place}


def _hourly(unit: str, energy: Callable[[datetime], int]) -> bytes:
    hours = (datetime(YEAR, 1, 1, tzinfo=UTC) + timedelta(hours=n) for n in range(8760))
    return "\n".join(
        [f"timestamp,energy ({unit})", *(f"{hour:%Y-%m-%d %H:%M},{energy(hour)}" for hour in hours)]
    ).encode()


def _cement(portal: Portal, operator: Member, verifier: Member) -> Plant:
    works = Plant(
        portal, operator, "cement", _site("Example cement works", "Beirut", "LBBEY", "33.901000", "35.519000")
    )
    works.verify(verifier, "VR-2026-001")
    works.disclose(eori=IMPORTER_EORI)
    series = {
        "solar.csv": _hourly("kWh", lambda hour: _SUNSHINE[hour.hour] * (12 - abs(hour.month - 7)) // 10),
        "delivery.csv": _hourly("kWh", lambda hour: 500),
    }
    Plant(
        portal, operator, "clay", _site("Example clay calciner", "Tripoli", "LBKYE", "34.452000", "35.826000"), series
    )
    return works


def _steel_chain(portal: Portal, verifier: Member, importer: Member) -> list[Member]:
    """Sinter goes into rod, and rod into screws, each at its supplier's verified values."""
    sinter_maker = _operator(portal, "Sinter producer", "Starts the steel supply chain.", "Example Sinter", "IN")
    rod_maker = _operator(portal, "Steel mill", "Makes wire rod from that sinter.", "Example Steel", "TR")
    screw_maker = _operator(
        portal, "Screw maker", "Uses that rod, and has a verifier's finding to answer.", "Example Fasteners", "VN"
    )
    sinter = Plant(
        portal, sinter_maker, "sinter", _site("Example sinter plant", "Paradip", "INPRT", "20.316000", "86.611000")
    )
    sinter.verify(verifier, "VR-2026-002")
    site = _site("Example steel works", "Izmir", "TRIZM", "38.762000", "26.935000")
    rod = Plant(portal, rod_maker, "rod", site, supplier=(sinter, "sinter"))
    rod.verify(verifier, "VR-2026-003")
    rod.disclose(eori=IMPORTER_EORI)
    site = _site("Example screw factory", "Haiphong", "VNHPH", "20.861000", "106.683000")
    screws = Plant(portal, screw_maker, "screws", site, supplier=(rod, "rod"))
    screws.submit(verifier)
    finding = {"version": 1, "type": "recommendation", "description": "Check the gas invoices against your own meter."}
    findings.raise_finding(portal, verifier.caller, screws.id, findings.NewFinding.model_validate(finding))
    wanted = {"organisation_id": screw_maker.id, "years": [YEAR], "cn_codes": ["73181588"]}
    requests.create_request(portal, importer.caller, DataRequestInput.model_validate(wanted))
    return [sinter_maker, rod_maker, screw_maker]


def _power_exporter(portal: Portal, verifier: Member) -> Member:
    operator = _operator(portal, "Power exporter", "Sells to two declarants, hour by hour.", "Example Power", "RS")
    series = {
        "generation.csv": _hourly("MWh", lambda hour: 200),
        "nominations-de.csv": _hourly("MWh", lambda hour: 10 if 8 <= hour.hour < 20 else 0),
        "nominations-hu.csv": _hourly("MWh", lambda hour: 40),
    }
    station = Plant(
        portal, operator, "power", _site("Example power station", "Belgrade", "RSBEG", "44.829000", "20.676000"), series
    )
    station.verify(verifier, "VR-2026-004")
    station.disclose(eori=IMPORTER_EORI)
    return operator
