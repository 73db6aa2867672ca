"""A family's page. Its address names the model and the view."""

import streamlit as st

from analysis.rating.coefficient import CoefficientRating
from analysis.rating.plan import plan_tests
from analysis.rating.rate import FamilyRating
from dashboard import navigation, session
from dashboard.views.manufacturer import certificate, plates
from dashboard.widgets import draw, rating_view
from lab.documents import plan_report, rating_charts, rating_report
from lab.documents.blocks import STATUS_WORDS, Checks, Heading, Notes, Paragraph
from lab.documents.trace_report import history_listing
from lab.records.runs import stored_point
from lab.records.standing import Model, load_model, standings
from lab.records.store import Store
from lab.records.tracing import history

_VIEWS = ["Rating", "Test plan", "Certificate", "Plates", "History"]


def choose_model(store: Store, prefer_pending: bool = False) -> Model | None:
    """Offer the stored families, or else the way to the first one."""
    every = standings(store)
    if not every:
        draw.notice("There is no family yet.")
        navigation.link("describe", "Describe your first family")
        return None
    names = {
        s.model: f"{s.model} · {STATUS_WORDS[s.verdict].lower()}" + f" · {s.pending} to review" * bool(s.pending)
        for s in every
    }
    first = max(
        every, key=lambda s: (prefer_pending and s.pending > 0, s.verdict == "pass" and s.pending > 0, s.runs > 0)
    )
    return load_model(store, navigation.choose("Family", "model", list(names), names, first.model, strict=True))


def show(store: Store) -> None:
    heading, picker = st.columns([3, 1], vertical_alignment="center")
    with picker:
        model = choose_model(store)
    with heading:
        if model is None:
            draw.title("Families")
            return
        result = model.rate(session.display(model.stored.family))
        draw.title(model.name, result.verdict, f"{result.family.manufacturer}. {rating_report.method_line(result)}.")
    view = navigation.tabs("view", _VIEWS)
    if view == "Rating":
        _rating(store, result)
    elif view == "Test plan":
        _plan(result)
    elif view == "Certificate":
        certificate.show(store, model, result)
    elif view == "Plates":
        plates.show(store, result)
    else:
        draw.blocks([history_listing(history(store, model.name), "")])


def _rating(store: Store, result: FamilyRating) -> None:
    titles = {rating.title: rating for rating in result.ratings}
    names = {title: f"{title} · {STATUS_WORDS[rating.verdict].lower()}" for title, rating in titles.items()}
    worst = min(titles, key=lambda title: ("fail", "incomplete", "pass").index(titles[title].verdict))
    rating = titles[worst]
    if len(titles) > 1:
        index, key = list(titles).index(worst), f"curve {result.family.model}"
        rating = titles[st.selectbox("Curve", list(titles), index, names.__getitem__, key, width=340)]
    picked = rating_view.points_chart(result, rating, f"points {result.family.model} {rating.title}")
    if rating.points:
        st.caption("Click a point to see its run and trace.")
    draw.blocks([Heading("Checks", rating.verdict), Checks(rating.checks)])
    if isinstance(rating, CoefficientRating) and rating.fit:
        picked = (
            draw.chart(
                rating_charts.deviation_chart(result, rating), f"deviations {result.family.model} {rating.title}"
            )
            or picked
        )
    if picked:
        navigation.go(
            "review", model=result.family.model, run=str(stored_point(store, picked)[0].id), point=str(picked)
        )
    draw.blocks([rating_report.rated_points(rating, result.display), *rating_report.fit_blocks(rating)])
    draw.chart(rating_charts.rated_curves_chart(result, rating))
    draw.blocks([*rating_report.capacity_blocks(result, rating), *rating_report.budget_blocks(result)])
    draw.blocks([Notes("Warnings", result.warnings), rating_report.policy_notes(result)])


def _plan(result: FamilyRating) -> None:
    tests = plan_tests(result)
    draw.blocks([Paragraph(plan_report.plan_summary(result, tests))])
    rows: dict[str, list[tuple[bool, str, str]]] = {}
    show = result.display.pressure
    for test in tests:
        setting = f"set {show(test.set_pressure)}" if test.set_pressure else ""
        state = test.serial if test.done else "to do" if test.required else "optional"
        rows.setdefault(f"{test.service.capitalize()}, {test.size}", []).append(
            (test.done, show(test.pressure), f"{setting}\n{state}")
        )
    draw.tiles(rows)
    draw.blocks(
        [
            Notes(
                "Checks that have not passed",
                result.open_checks if any(test.done for test in tests) or not tests else [],
            )
        ]
    )
    navigation.link("upload", "Add runs to this family", model=result.family.model)
    navigation.link("describe", "Change the description", edit=result.family.model)
