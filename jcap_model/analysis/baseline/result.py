"""The week as sailed, set beside the actuals and the plan."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from jcap_model.analysis.baseline import bridge as bridging
from jcap_model.analysis.baseline.consignments import gives_volumes
from jcap_model.analysis.baseline.differences import MONEY, Deviation, compare
from jcap_model.analysis.baseline.figures import EMPTY_TEU, LADEN_TEU, REVENUES, Ledger, ledger_of
from jcap_model.analysis.baseline.findings import findings
from jcap_model.analysis.baseline.misfit import Misfit, teu_in_words
from jcap_model.analysis.baseline.week import AS_NAMED, NOT_ROUTED, PLANNED, QUICKEST, Week, week_as_sailed
from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.case.fingerprint import fingerprint
from jcap_model.case.json_format import CASE_FORMAT
from jcap_model.errors import refusal
from jcap_model.network.checks.voyages import check_voyages
from jcap_model.plan import Plan, service_tables, tables
from jcap_model.plan.decisions import KINDS, Choice, Flow
from jcap_model.plan.plan import check_plans, flow_to_dict, services_to_list
from jcap_model.solve import DEFAULT_TIME_LIMIT
from jcap_model.solver.progress import Clock
from jcap_model.words import counted, listed, money_format, percent

if TYPE_CHECKING:
    import pandas as pd

USUAL_TOLERANCE = 0.05
ROWS_IN_A_SUMMARY = 8
_HOW_ROUTED = {
    AS_NAMED: "on the routes named",
    QUICKEST: "on the quickest route that agrees with its service or hub",
    PLANNED: "routed by JCAP, as no route is given",
    NOT_ROUTED: "not routed",
}


def baseline(
    case: Case,
    *,
    plan: Plan | None = None,
    tolerance: float | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Baseline:
    """Cost the average week with today's ships, weekdays and slots, and the cargo on its routes as sailed.

    A broken rule is a finding. The case's actuals are met if they are within `tolerance`, by default 5%.
    With a `plan` for the case, it adds the bridge to that. Raises InputError if today's set-up is not known.
    """
    check_arguments(case=case, tolerance=tolerance, time_limit=time_limit)
    check_voyages(case, to_plan=False)
    if plan is not None:
        check_plans(plan)
        if not plan._is_for(case):
            raise refusal("Plan", "It is for another case.", "Solve this one, and give that plan.")
    clock, tolerance = Clock(time_limit), tolerance or USUAL_TOLERANCE
    # The week itself is always finished, as nothing can be said without it.
    week = week_as_sailed(case, Clock(max(time_limit, DEFAULT_TIME_LIMIT)))
    ledger = ledger_of(week)
    differences, unfit = compare(week, ledger, tolerance, clock.share(0.3 if plan else 1))
    steps, remarks = bridging.bridge(week, plan, clock) if plan else ([], [])
    misfits, breaks_rules = findings(week)
    if steps and breaks_rules:
        remarks.append(bridging.BROKEN_RULES)
    return Baseline(
        case, plan, tolerance, (*misfits, *unfit), tuple(remarks), week, ledger, differences, steps
    )


@dataclass(frozen=True, repr=False, eq=False)
class Baseline:
    """Amounts and TEU are those of an average week, and TEU may be fractions.

    Each of the `findings` is a Finding whose `field` is the input to look at, and whose `teu` is its size.
    """

    case: Case
    plan: Plan | None
    tolerance: float
    findings: tuple[Misfit, ...]
    bridge_remarks: tuple[str, ...]
    _week: Week
    _ledger: Ledger
    _differences: list[Deviation]
    _steps: list[bridging.BridgeStep]

    def __repr__(self) -> str:
        return f"<Baseline for {self.case.name!r}: profit {self.profit:,.2f}>"

    @property
    def choices(self) -> tuple[Choice, ...]:
        return tuple(self._week.accounts.choices)

    @property
    def flows(self) -> tuple[Flow, ...]:
        return tuple(each.flow for each in self._week.carried)

    @property
    def profit_lines(self) -> dict[str, float]:
        """As a plan's, and then any Revenue not routed, whose costs are not known."""
        return dict(self._week.lines)

    @property
    def profit(self) -> float:
        return self._week.profit

    @property
    def revenue(self) -> float:
        return sum(self._week.lines.get(line, 0) for line in REVENUES)

    @property
    def teu(self) -> dict[str, float]:
        """By kind: contract, spot and empty. It counts the cargo that was not routed."""
        return {kind: sum(self._teu[kind].values()) for kind in KINDS}

    @property
    def routed(self) -> dict[str, float]:
        """Laden TEU by how they came by their routes: as named, quickest, planned or not routed."""
        return {how: self._teu["contract"][how] + self._teu["spot"][how] for how in _HOW_ROUTED}

    @cached_property
    def _teu(self) -> dict[str, dict[str, float]]:
        teu: dict[str, dict[str, float]] = {kind: defaultdict(float) for kind in KINDS}
        for flow, how, _ in self._week.carried:
            teu[flow.kind][how] += flow.teu
        for each in self._week.unrouted:
            teu[each.consignment.kind][NOT_ROUTED] += each.teu
        return teu

    @cached_property
    def legs(self) -> pd.DataFrame:
        """As a plan's."""
        return tables.legs(self._week.accounts)

    @cached_property
    def services(self) -> pd.DataFrame:
        """A row for each service and feeder: service, laden_teu and empty_teu that rode it, and then the
        columns of a plan's `service_accounts`."""
        table = service_tables.accounts(self._week.accounts)
        for column, line in (("empty_teu", EMPTY_TEU), ("laden_teu", LADEN_TEU)):
            table.insert(1, column, [self._ledger.get((line, name), 0.0) for name in table["service"]])
        return table

    @cached_property
    def unrouted(self) -> pd.DataFrame:
        """origin, destination, box_type, customer, kind, teu, revenue, reason. The most TEU first."""
        rows = [
            (*own.lane.key, own.kind, teu, teu * own.rate, cause)
            for own, teu, cause, *_ in sorted(self._week.unrouted, key=lambda each: -each.teu)
        ]
        return tables.frame(rows, "origin destination box_type customer kind teu revenue reason")

    @cached_property
    def differences(self) -> pd.DataFrame:
        """A row for each actual: line, service, port, unit, model, actual, difference, share, within.

        Costs are positive. Those outside the tolerance come first, and then the largest. Where one input
        would explain it, `explanation` says so, `field` is that input, and `value` what it would have to be.
        `ways` counts the inputs that would do as well, with that one.
        """
        return tables.frame([*self._differences], [*Deviation._fields])

    @cached_property
    def bridge(self) -> pd.DataFrame | None:
        """step, amount, profit after it, is_gain. The first row's amount and the steps add up to the last.

        A step with no amount is counted in the next. None without a plan, or if time ran out.
        """
        return tables.frame([*self._steps], [*bridging.BridgeStep._fields]) if self._steps else None

    @property
    def gain(self) -> float | None:
        """What the plan's decisions add to the week as sailed, apart from any other demand."""
        return sum(step.amount or 0 for step in self._steps if step.is_gain) if self._steps else None

    @property
    def verdict(self) -> str:
        count, met = len(self._differences), sum(each.within for each in self._differences)
        if not count:
            return "The model has not been checked against any actuals."
        figures = f"{met:,} of {counted(count, 'reported figure')}"
        return f"The model meets {figures}, at a tolerance of {percent(self.tolerance)}."

    @property
    def caveat(self) -> str:
        """Empty, unless JCAP chose the routes of enough cargo to flatter the week."""
        share = self.routed[PLANNED] / (sum(self.routed.values()) or 1)
        return f"JCAP chose the routes of {share:.0%} of the cargo as sailed." * (share >= 0.01)

    @property
    def basis(self) -> list[str]:
        """Sentences on where the volumes, the routes and the empties come from."""
        laden, empty = sum(self.routed.values()), self._teu["empty"]
        shares = [f"{teu / laden:.1%} {_HOW_ROUTED[how]}" for how, teu in self.routed.items() if teu]
        sentences = [f"Laden cargo: {'; '.join(shares) or 'none'}."]
        if not gives_volumes(self.case):
            sentences.append("Where no volume as sailed is given, the week has its lane's average demand.")
        parts = {"given": sum(empty.values()) - empty[PLANNED], "planned by JCAP": empty[PLANNED]}
        if moves := [f"{teu_in_words(teu)} {how}" for how, teu in parts.items() if teu > 0.005]:
            sentences.append(f"Empties: {listed(moves)}.")
        if self.routed[NOT_ROUTED]:
            sentences.append(
                "The totals have the revenue of the cargo that was not routed, and none of its costs."
            )
        return sentences

    def summary(self) -> str:
        money = money_format(max(map(abs, self.profit_lines.values())))

        def amounts(rows: dict[str, Any]) -> list[str]:
            return [f"  {label:<36}{'' if n is None else format(n, money):>18}" for label, n in rows.items()]

        text = [f"{self.case.name} as sailed", ""]
        text += amounts(
            {line: n for line, n in self.profit_lines.items() if n} | {"Profit a week": self.profit}
        )
        text += ["", "  TEU: " + ", ".join(f"{teu:,.1f} {kind}" for kind, teu in self.teu.items())]
        rode = {name: teu for (line, name), teu in self._ledger.items() if line == LADEN_TEU and name}
        text += ["  Laden TEU on " + ", ".join(f"{name} {rode[name]:,.1f}" for name in sorted(rode))] * bool(
            rode
        )
        text += [*(f"  {sentence}" for sentence in self.basis), "", self.verdict]
        text += _first([f"  {_in_words(each, money)}" for each in self._differences])
        if self.findings:
            text += [
                "",
                f"{counted(len(self.findings), 'finding')}:",
                *_first([f"  {f}" for f in self.findings]),
            ]
        if self._steps:
            steps = {step_label(step.step): step.amount for step in self._steps}
            text += ["", "From the week as sailed to the plan", *amounts(steps | {"Gain a week": self.gain})]
        return "\n".join([*text, *(f"  {remark}" for remark in self.bridge_remarks)])

    def to_dict(self) -> dict[str, Any]:
        """The JSON plan format, with how each flow was routed, and with the findings and differences."""
        accounts = self._week.accounts
        differences = [
            each._asdict() | {"share": each.share if each.actual else None} for each in self._differences
        ]
        return {
            "format": CASE_FORMAT,
            "status": "as sailed",
            "profit": self.profit,
            "bound": None,
            "inputs": fingerprint(self.case),
            "services": services_to_list(accounts),
            "flows": [flow_to_dict(flow) | {"routed": how} for flow, how, _ in self._week.carried],
            "slot_deals": [
                {"deal": deal, "slots": slots} for deal, slots in accounts.deployment.slots.items()
            ],
            "revenue": self.revenue,
            "lines": self.profit_lines,
            "unrouted": [
                own.lane.key.to_dict()
                | {"kind": own.kind, "teu": teu, "revenue": teu * own.rate, "reason": cause}
                for own, teu, cause, *_ in self._week.unrouted
            ],
            "findings": [
                {k: v for k, v in asdict(each).items() if k != "is_warning"} for each in self.findings
            ],
            "differences": differences,
            **({"bridge": [step._asdict() for step in self._steps]} if self._steps else {}),
        }


def step_label(step: str) -> str:
    return f"{step} (no gain)" if step in bridging.NO_GAIN else step


def figure_label(line: str, service: str | None, port: str | None, unit: str) -> str:
    where = ", ".join(part for part in (line, service, port) if isinstance(part, str))
    return where if unit == MONEY or unit in line else f"{where} ({unit})"


def _in_words(each: Deviation, money: str) -> str:
    style = money if each.unit == MONEY else "z,.1f"
    share = f" ({each.share:+z.1%})" if each.actual else ""
    figures = (
        f"model {each.model:{style}}, actual {each.actual:{style}}, difference {each.difference:+{style}}"
    )
    return f"{figure_label(*each[:4])}: {figures}{share}. {each.explanation}".rstrip()


def _first(lines: list[str]) -> list[str]:
    more = len(lines) - ROWS_IN_A_SUMMARY
    return lines[:ROWS_IN_A_SUMMARY] + [f"  And {more:,} more."] * (more > 0)
