"""The keys of the tables in which a missing key has a default. One that is spelt otherwise would be lost unseen."""

from collections.abc import Iterator

from structopt._io.sap2000 import known_tables as known
from structopt._io.sap2000.tables import Record

_DOFS = "U1 U2 U3 R1 R2 R3"
_RELEASES = "PI V2I V3I TI M2I M3I PJ V2J V3J TJ M2J M3J"
_OFFSETS = "JtOffsetXI JtOffsetYI JtOffsetZI JtOffsetXJ JtOffsetYJ JtOffsetZJ"
_MODIFIERS = "AMod A2Mod AS2Mod A3Mod AS3Mod JMod I2Mod I22Mod I3Mod I33Mod MMod MassMod WMod WeightMod"
_DESIGNS = "AutoDesign SteelDesign ConcDesign AlumDesign ColdDesign"
_DISTANCES = "DistType RelDistA RelDistB AbsDistA AbsDistB"
_IN_ANY = "Joint Frame LoadPat CoordSys GUID Notes"
_BY_TABLE = {
    known.ACTIVE_DOFS: "UX UY UZ RX RY RZ",
    known.CASE_LOADS: "Case LoadType LoadName LoadSF TransAccSF RotAccSF",
    known.COMBINATIONS: f"ComboName ComboType CaseType CaseName ModeNumber ScaleFactor {_DESIGNS}",
    known.DISTRIBUTED_LOADS: f"Type Dir {_DISTANCES} FOverLA FOverLB MOverLA MOverLB",
    known.END_OFFSETS: "Type LengthI LengthJ RigidFactor",
    known.FORCE_LIMITS: "TensLimit CompLimit Tension Compression",
    known.FRAME_AXES: "Angle AdvanceAxes",
    known.FRAME_MODIFIERS: _MODIFIERS,
    known.GRAVITY_LOADS: "MultiplierX MultiplierY MultiplierZ",
    known.INSERTION_POINTS: f"CardinalPt Mirror2 Mirror3 Transform {_OFFSETS}",
    known.JOINT_AXES: "AngleA AngleB AngleC AdvanceAxes",
    known.JOINT_LOADS: "F1 F2 F3 M1 M2 M3",
    known.JOINT_MASSES: "Mass1 Mass2 Mass3 MMI1 MMI2 MMI3",
    known.PARTIAL_FIXITY: _RELEASES,
    known.PATTERNS: "DesignType SelfWtMult AutoLoad NotBasePat NotRatio NotDir",
    known.RELEASES: f"{_RELEASES} PartialFix",
    known.RESTRAINTS: _DOFS,
    known.SETTLEMENTS: _DOFS,
    known.SPRINGS: _DOFS,
}
_KEYS = {table: frozenset(f"{keys} {_IN_ANY}".lower().split()) for table, keys in _BY_TABLE.items()}
_NOTHING = ("0", "no", "none", "n.a.", "default")
# Where a key is a factor, or switches something off.
_NOTHING_BY_TABLE = {known.FRAME_MODIFIERS: ("1",), known.ACTIVE_DOFS: ("yes",)}


def unknown_keys(table: str, record: Record) -> Iterator[str]:
    """Those of a row whose values may mean something."""
    if table in _KEYS:
        for key in sorted(record.values.keys() - _KEYS[table]):
            if record.word(key) not in _NOTHING_BY_TABLE.get(table, _NOTHING):
                yield key
