"""Results and strategies as HTML, for notebooks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from qbf._expressions.printing import number_text
from qbf._formats.exports.wiring import CAPTIONS
from qbf._formats.forms import Functions
from qbf._formats.names import printable

MOST_ROWS, FIRST_ROWS, LAST_ROWS = 20, 10, 5
MOST_LISTED, LONGEST_NAME = 12, 60
REASONS = {"timeout": "the time ran out", "memory": "the memory ran out", "interrupted": "the solve was interrupted"}


def result_html(result: Any, summary: str = "") -> str:
    seconds = f"{result.stats.seconds:.3f} s"
    if result.value is None:
        reason = REASONS.get(result.reason, str(result.reason))
        return _frame(_line(f"<b>Unknown</b>: {escape(reason)} after {seconds}"))
    engine = f" by {escape(result.engine)}" if result.engine else ""
    parts = [_line(f"<b>{result.value}</b>, decided{engine} in {seconds}")]
    parts += [_line(escape(summary))] * bool(summary)
    if result.assignment:
        parts += _move(result.assignment, "existential" if result.value else "universal")
    else:
        parts.append(_line("There is no winning first move to show."))
    if result.core is not None:
        parts.append(_line(f"Core: {_some(result.core)}"))
    if result.certificate is not None:
        parts.append(_line(f"<code>.certificate</code> is a strategy of {counted(result.certificate.size, 'gate')}."))
    if result.proof is not None:
        size = counted(result.proof.steps, "step") if result.proof.steps else counted(len(result.proof.rows), "row")
        parts.append(_line(f"<code>.proof</code> has {size}."))
    if result.note:
        parts.append(_line(f"Note: {escape(result.note)}"))
    return _frame(*parts)


def verdict_html(verdict: Any) -> str:
    if verdict.valid is None:
        return _frame(_line(f"<b>Unknown</b>: {escape(REASONS.get(verdict.reason, str(verdict.reason)))}"))
    if verdict.valid:
        return _frame(_line(f"<b>Valid</b>: the formula is {str(verdict.value).lower()}"))
    play = _plays([verdict.counterexample], ["value"]) if verdict.counterexample else ""
    return _frame(_line(f"<b>Invalid</b>: {escape(verdict.reason)}"), play)


def explanation_html(rules: Sequence[Any], is_minimal: bool, plays: Sequence[Mapping[Any, Any]] | None) -> str:
    spare = "none of which can be spared" if is_minimal else "some of which may be spare"
    cause = f"by {counted(len(rules), 'rule')}, {spare}: {_some(rules)}" if rules else "whatever rules are dropped"
    if not plays:
        return _frame(_line(f"<b>False</b> {cause}"))
    shown = plays[:MOST_LISTED]
    heading = f"No first move survives {'this play' if len(plays) == 1 else f'these {len(plays):,} plays together'}:"
    table = _plays(shown, [f"play {at}" for at in range(1, len(shown) + 1)])
    return _frame(_line(f"<b>False</b> {cause}"), _line(heading), table)


def _plays(plays: Sequence[Mapping[Any, Any]], titles: list[str]) -> str:
    """A column for each."""
    rows = [
        _row(escape(shortened(name)), *(escape(shortened(_text(play.get(name, "")))) for play in plays))
        for name in list(plays[0])[:MOST_ROWS]
    ]
    rows += [_row(f"<i>… {len(plays[0]) - MOST_ROWS:,} more</i>")] if len(plays[0]) > MOST_ROWS else []
    return f"<table><thead>{_row('variable', *titles, tag='th')}</thead><tbody>{''.join(rows)}</tbody></table>"


def play_html(steps: Sequence[Mapping[Any, Any]]) -> str:
    return _frame(_plays(steps, [f"step {at}" for at in range(len(steps))]))


def strategy_html(functions: Functions) -> str:
    """For one that is not drawn."""
    rows = [
        _row(counted(len(functions.inputs), "input"), _some(functions.inputs)),
        _row(counted(len(functions.outputs), "output"), _some(list(functions.outputs))),
    ]
    heading = _line(f"<b>{CAPTIONS[functions.claim]}</b>. {counted(len(functions.gates) // 2, 'gate')}.")
    hint = 'Too large to draw. <code>.function(y)</code> gives one output, and <code>.write("s.dot")</code> a graph.'
    return _frame(heading, f"<table><tbody>{''.join(rows)}</tbody></table>", _line(hint) if functions.outputs else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def shortened(name: object, most: int = LONGEST_NAME) -> str:
    """Names that differ mostly do so at one end."""
    text = printable(name)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def _move(move: Mapping[Any, Any], player: str) -> list[str]:
    items, is_long = list(move.items()), len(move) > MOST_ROWS
    shown = items[:FIRST_ROWS] + items[-LAST_ROWS:] if is_long else items
    rows = [_row(escape(shortened(name)), escape(shortened(_text(value)))) for name, value in shown]
    if is_long:
        rows.insert(FIRST_ROWS, _row(f"<i>… {len(items) - len(shown):,} more</i>", "…"))
    table = f"<table><thead>{_row('variable', 'value', tag='th')}</thead><tbody>{''.join(rows)}</tbody></table>"
    parts = [_line(f"The {player} player's winning first move:"), table]
    if is_long:
        truths = [value for value in move.values() if isinstance(value, bool)]
        summary = f"{sum(truths):,} of {len(truths):,} are true. " * (len(truths) == len(move))
        parts.append(_line(f"{summary}<code>.assignment</code> has them all."))
    return parts


def _text(value: object) -> str:
    return number_text(value) if isinstance(value, int) else str(value)


def _some(names: Sequence[Any]) -> str:
    listed = ", ".join(escape(shortened(name)) for name in names[:MOST_LISTED])
    return listed + ", …" * (len(names) > MOST_LISTED) or "<i>none</i>"


def _row(*cells: str, tag: str = "td") -> str:
    return "<tr>" + "".join(f'<{tag} style="text-align: left">{cell}</{tag}>' for cell in cells) + "</tr>"


def _line(text: str) -> str:
    return f'<div style="margin: 0.3em 0">{text}</div>'


def _frame(*parts: str) -> str:
    """The classes keep MathJax away from dollar signs in names."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
