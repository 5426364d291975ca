# The public names. Each is a promise to users, so add few.
from .files.frames import from_frames as from_frames
from .files.frames import to_frame as to_frame
from .files.markets import load as load
from .files.markets import save as save
from .files.matchings import load_matching as load_matching
from .files.matchings import save_matching as save_matching
from .files.preflib import import_preflib as import_preflib
from .files.rankings import from_dictionaries as from_dictionaries
from .files.tables import import_tables as import_tables
from .mechanisms.registry import Mechanism as Mechanism
from .mechanisms.rules import Table as Table
from .mechanisms.rules import choose as choose
from .mechanisms.running import outcomes as outcomes
from .mechanisms.running import run as run
from .model.errors import InputError as InputError
from .model.errors import LimitError as LimitError
from .model.errors import MarketWarning as MarketWarning
from .model.errors import MatchcheckError as MatchcheckError
from .model.generation import generate as generate
from .model.market import Market as Market
from .optimize.ceilings import ceilings as ceilings
from .optimize.comparison import compare as compare
from .properties.audit import audit as audit
from .properties.diagnosis import diagnose as diagnose
from .properties.embedding import embed as embed
from .properties.explanation import explain as explain
from .properties.manipulation import manipulate as manipulate
from .properties.protection import protects as protects
from .properties.verdict import Verdict as Verdict
from .properties.welfare import dominates as dominates
from .search.dominators import dominator as dominator
from .search.priorities import find_priority as find_priority
from .study.draws import import_hias as import_hias
from .study.runner import run_study as run_study

__version__: str
