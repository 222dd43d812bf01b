"""The settings that steer a run, and are no part of the case."""

from dataclasses import dataclass

from jcap_model.case.fields import Kind, declare, original
from jcap_model.case.ranges import LEVEL, Range


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Options:
    time_limit: float | None = original(
        "Time limit", Kind.NUMBER, "Search this long, unless the plan is proven sooner.",
        "seconds", default=None, blank="until more time is unlikely to help, at most a minute",
        limits=Range(0, 10**6, above=True), section="The search")
    gap: float | None = original(
        "Gap", Kind.PERCENT, "Stop once the plan is proven this close to the best. Blank chooses for you.",
        default=None, blank="the true optimum on a small network, 0.01% on a large one",
        limits=Range(0, 1, below=True), section="The search")
    sweep_from: float = original(
        "Sweep from", Kind.PERCENT, "The lowest ρ of a sweep.",
        default=0.5, limits=LEVEL, section="Sweep", noun="lowest level")
    sweep_to: float = original(
        "Sweep to", Kind.PERCENT, "The highest ρ of a sweep.",
        default=0.95, limits=LEVEL, section="Sweep", noun="highest level")
    sweep_step: float = original(
        "Sweep step", Kind.PERCENT, "The step between levels.", default=0.05, limits=LEVEL, section="Sweep")
    flows_low: float | None = original(
        "Compare flows at", Kind.PERCENT, "The first ρ whose flows a sweep shows. Blank for the lowest.",
        default=None, blank="the lowest level", limits=LEVEL, section="Sweep", noun="level")
    flows_high: float | None = original(
        "Compare flows with", Kind.PERCENT, "The ρ whose flows stand beside them. Blank for the highest.",
        default=None, blank="the highest level", limits=LEVEL, section="Sweep", noun="level")
    risk_weeks: int = original(
        "Weeks to simulate", Kind.WHOLE, "Weeks of random spot demand to try against a plan.", "weeks",
        default=1000, limits=Range(1, 10**6), section="Risk", advanced=True, noun="number of weeks")
    risk_seed: int = original(
        "Random seed", Kind.WHOLE, "The same seed draws the same weeks, and gives Improve the same search.",
        default=0, limits=Range(0, 2**53 - 1), section="Risk", advanced=True)
    most_changes: int = declare(
        "Most changes", Kind.WHOLE, "How many changes to the rotations Improve may propose.",
        default=5, limits=Range(1, 100), section="Improve", advanced=True, noun="number of changes")
    redesign: bool = declare(
        "Redesign freely", Kind.YES_NO, "Yes lets Improve make any number of changes, even from no services.",
        default=False, section="Improve", advanced=True)
    tolerance: float | None = declare(
        "Tolerance", Kind.PERCENT, "How far the model may be from a figure on Actuals. Blank means 5%.",
        default=None, blank="5%", limits=LEVEL, section="Baseline", advanced=True)
