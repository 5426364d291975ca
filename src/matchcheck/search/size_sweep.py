"""Goes through the sizes, smallest first, giving each to an engine."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ..claims.case import Case
from ..claims.question import Question, order_matters_somewhere
from ..claims.tree import TRUE
from ..model.deadline import OutOfTimeError, clock, enforced, limited
from ..model.errors import InputError, LimitError, unknown
from . import sampling
from .engine import Finding, Options, solve_natively
from .first_order.theorems import Theorem
from .smt import engine as smt
from .space import Space, seats_to_try
from .tidying import tidied, with_lists
from .witness import Witness

ENGINES = ("auto", "exhaustive", "smt", "sample")
# Where enumeration could take over, the solver gets this long first.
_SMT_FIRST_SECONDS = 45.0
_MOST_PAIRS_BEFORE_A_PROOF = 6
_MOST_MARKETS_BEFORE_THE_SOLVER = 20_000_000
_SHARE_FOR_SAMPLING = 0.1
_SECONDS_A_SAMPLE = 2.0
_SECONDS_FOR_TIDYING = 30.0


def check_size(question: Question, space: Space, engine: str, options: Options) -> None:
    """Refuses at once what the engine would never finish."""
    if engine not in ENGINES:
        raise InputError(unknown("engine", engine, ENGINES))
    try:
        if engine == "exhaustive":
            from .enumeration.census import census_of
            from .enumeration.settings import Shape

            census_of(Shape.of(question, space, symmetric=options.symmetric))
        elif engine == "smt":
            smt.check_size(question, space)
        else:
            sampling.check_size(question, space)
    except OutOfTimeError:
        return  # the sweep says so
    except LimitError as limit:
        other = "" if engine in ("auto", "sample") else ", or use another engine"
        raise InputError(f"cannot search {space.size}: {limit}; ask for less{other}") from None


@dataclass
class SizeSweep:
    """Fills in as it goes, so that an interrupted search can still say what it settled."""

    question: Question
    space: Space
    engine: str
    options: Options
    samples: int = 0
    seed: int = 0
    prove: Callable[[], Theorem | None] | None = None
    theorem: Theorem | None = None
    findings: list[tuple[Space, Finding]] = field(default_factory=list)
    # What an engine found. Nobody may be shown it unless there is a `witness` too.
    case: Case | None = None
    witness: Witness | None = None
    sampled: int = 0
    sampled_under_assumptions: int = 0
    stopped: str = ""
    # What every case of the size found was shown to have, such as "an empty list".
    blemish: str = ""

    @property
    def settled(self) -> list[tuple[Space, Finding]]:
        """The sizes known to hold no case."""
        return [(size, found) for size, found in self.findings if not (found.case or found.gap)]

    @property
    def complete(self) -> bool:
        return len(self.settled) == len(list(self.space.sizes()))

    def run(self) -> None:
        if self.engine != "sample":
            self._go_through_sizes()
        if self.case is None:
            self._try_every_size()
        unsettled = self.case is None and self.theorem is None and not self.complete
        if unsettled and self.engine in ("auto", "sample"):
            self._sample()

    def _try_every_size(self) -> None:
        prove, self.prove = self.prove, None
        if prove is not None:
            self.theorem = prove()

    def _go_through_sizes(self) -> None:
        options, sizes = self.options, list(self.space.sizes())
        if self.engine == "auto" and self.samples:
            seconds = options.deadline.left * (1 - _SHARE_FOR_SAMPLING)
            options = replace(options, deadline=options.deadline.within(seconds))
        for done, size in enumerate(sizes):
            started = clock()
            options.progress(done, len(sizes), size.size)
            # Most false claims fail in the small sizes, sooner than a proof could be given up.
            if size.students > 2 and size.students * size.schools > _MOST_PAIRS_BEFORE_A_PROOF:
                self._try_every_size()
                if self.theorem and self.engine == "auto":
                    return
            try:
                with enforced(options.deadline):
                    finding = self._settle(size, options)
            except LimitError as limit:
                self.stopped = self.stopped or f"at {size.size}, {limit}"
                if options.deadline.left == 0:
                    return
                continue
            self.findings.append((size, finding))
            self.stopped = self.stopped or finding.gap
            if finding.case is not None:
                self.case = finding.case
                self._replay(
                    finding.case if size.pin else with_lists(self.question, finding.case), size
                )
                self._tidy(size, max(clock() - started, _SECONDS_FOR_TIDYING))
                return

    def _replay(self, case: Case, size: Space) -> None:
        try:
            self.witness = Witness.replayed(self.question, case)
        except LimitError as limit:
            self.stopped = (
                f"at {size.size}, an engine found a market that was not replayed natively, "
                f"so it shows nothing: {limit}"
            )

    def _tidy(self, size: Space, seconds: float) -> None:
        """It leaves half of the time for shrinking and explaining."""
        if self.witness is None or size.pin or self.question.sought is TRUE:
            return
        with suppress(LimitError), limited(min(seconds, self.options.deadline.left / 2)):
            case, self.blemish = tidied(
                self.question,
                self.witness.case,
                lambda question: replace(self, question=question)._settle(size, self.options),
            )
            self.witness.become(case)

    def _settle(self, size: Space, options: Options) -> Finding:
        lemmas = dict(self._order_independence(size, options))
        question = replace(self.question, order_free=frozenset(lemmas))
        finding = self._by_an_engine(question if lemmas else self.question, size, options)
        return finding.resting_on(lemmas)

    def _order_independence(self, size: Space, options: Options) -> Iterator[tuple[str, Finding]]:
        """A changed market is another of this size, so one lemma spares a choice in each."""
        question = self.question
        if size.pin or question.runs_python or question.reads_offers:
            return
        for name in sorted(question.order_matters):
            lemma = order_matters_somewhere(name, question.vocabulary)
            # Without the assumptions, a written rule need not be a rule.
            with suppress(LimitError, InputError):
                with limited(options.deadline.left / 3):
                    finding = self._by_an_engine(lemma, size, options)
                if finding.case is None and not finding.gap:
                    yield name, finding

    def _by_an_engine(self, question: Question, size: Space, options: Options) -> Finding:
        pairs = size.students * size.schools
        endless = size.free_amounts or seats_to_try(question, size) is None
        tables = question.free_rules or "mechanisms" in question.ops
        plain = self.engine == "auto" and not (endless or tables)
        tiny = plain and pairs <= 6 and size.students <= 4 and size.schools <= 3
        if plain and not tiny and _better_enumerated(question, size):
            with suppress(LimitError):
                return _enumerate(question, size, options)
        if self.engine == "smt" or (self.engine == "auto" and not (tiny or question.runs_python)):
            if not (plain and pairs <= 8 and size.students <= 5 and size.schools <= 3):
                return smt.settle(question, size, options)
            with suppress(LimitError), limited(_SMT_FIRST_SECONDS):
                return smt.settle(question, size, options)
        return _enumerate(question, size, options)

    def _sample(self) -> None:
        rng, deadline = random.Random(self.seed), self.options.deadline
        settled = [size for size, _ in self.settled]
        sizes = [size for size in self.space.sizes() if size not in settled]
        candidates = sampling.sampled_matchings(self.seed)
        for drawn in range(self.samples):
            if deadline.left == 0:
                self.stopped = self.stopped or str(OutOfTimeError())
                return
            self.options.progress(drawn, self.samples, "random markets")
            size = rng.choice([sizes[-1], rng.choice(sizes)])
            with suppress(LimitError), limited(_SECONDS_A_SAMPLE):
                case = sampling.random_case(self.question, size, rng)
                if (bound := solve_natively(self.question, case, deadline, candidates)) is not None:
                    self.case, self.witness = case, Witness(self.question, case, bound, candidates)
                    return
                given = solve_natively(self.question.assumptions_only(), case, deadline, candidates)
                self.sampled += 1
                self.sampled_under_assumptions += given is not None


def _enumerate(question: Question, size: Space, options: Options) -> Finding:
    from .enumeration import engine as exhaustive

    return exhaustive.settle(question, size, options)


def _better_enumerated(question: Question, size: Space) -> bool:
    """Induction has no hold on a changed market, and unrolling is slower than trying few markets.

    A solver still picks a profile, shortlists or an order faster than all can be spelled out.
    """
    from .enumeration.census import census_of
    from .enumeration.settings import Shape

    if question.runs_python or question.order_matters or question.ops & {"profiles", "shortlists"}:
        return False
    if size.pin or size.constraints != "capacity" or "after" not in question.ops:
        return False
    with suppress(LimitError):
        census = census_of(Shape.of(question, size, symmetric=True))
        return census.estimate <= _MOST_MARKETS_BEFORE_THE_SOLVER
    return False
