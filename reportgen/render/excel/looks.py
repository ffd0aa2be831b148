"""How cells look, and the style sheet that lists those looks."""

from collections.abc import Collection
from typing import NamedTuple

from reportgen.render.xml import attribute

# In points.
SIZE = 10
_LONGEST_FONT_NAME = 31
# Lower numbers are Excel's own formats.
_FIRST_FORMAT = 164
_ACCENTS = ("12436D", "E69F00", "00876C", "CC79A7", "56B4E9", "801650")
_FILLS = ('<fill><patternFill patternType="none"/></fill>', '<fill><patternFill patternType="gray125"/></fill>')


class Look(NamedTuple):
    bold: bool = False
    underlined: bool = False
    colour: str = "000000"
    fill: str = ""
    across: str = "left"
    down: str = "top"
    wraps: bool = True
    indent: int = 0
    ruled_above: bool = False
    ruled_below: bool = False
    number_format: str = ""


def style_sheet(looks: Collection[Look], font: str) -> str:
    """The looks are numbered from 1, after that of a cell which has none."""
    # Column widths are in characters of the first font.
    fonts = {'<font><sz val="11"/><name val="Calibri"/><family val="2"/></font>': 0}
    fills, borders, formats = {fill: i for i, fill in enumerate(_FILLS)}, {_border(Look()): 0}, dict[str, int]()
    plain = '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"'
    styles = [f'{plain} xfId="0"/>']
    for look in looks:
        solid = f'<fill><patternFill patternType="solid"><fgColor rgb="FF{look.fill}"/></patternFill></fill>'
        form = formats.setdefault(look.number_format, _FIRST_FORMAT + len(formats)) if look.number_format else 0
        styles.append(
            f'<xf numFmtId="{form}" fontId="{fonts.setdefault(_font(look, font), len(fonts))}" '
            f'fillId="{fills.setdefault(solid, len(fills)) if look.fill else 0}" '
            f'borderId="{borders.setdefault(_border(look), len(borders))}" xfId="0" '
            'applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">'
            f'<alignment horizontal="{look.across}" vertical="{look.down}" wrapText="{look.wraps:d}" '
            f'indent="{look.indent}"/></xf>'
        )
    lists: dict[str, Collection[str]] = {
        "numFmts": [f'<numFmt numFmtId="{id}" formatCode="{attribute(code)}"/>' for code, id in formats.items()],
        "fonts": fonts,
        "fills": fills,
        "borders": borders,
        "cellStyleXfs": [f"{plain}/>"],
        "cellXfs": styles,
        "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
    }
    return "".join(f'<{tag} count="{len(items)}">{"".join(items)}</{tag}>' for tag, items in lists.items() if items)


def theme() -> str:
    """No cell uses it, but validators expect one."""
    colours = {"dk1": "000000", "lt1": "FFFFFF", "dk2": "1F3552", "lt2": "F0F3F7"}
    colours |= {f"accent{number}": colour for number, colour in enumerate(_ACCENTS, start=1)}
    colours |= {"hlink": "0563C1", "folHlink": "954F72"}
    scheme = "".join(f'<a:{name}><a:srgbClr val="{colour}"/></a:{name}>' for name, colour in colours.items())
    faces = '<a:latin typeface="Calibri"/><a:ea typeface=""/><a:cs typeface=""/>'
    fill = '<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>'
    effect = "<a:effectStyle><a:effectLst/></a:effectStyle>"
    styles = {"fill": fill, "ln": f'<a:ln w="9525">{fill}</a:ln>', "effect": effect, "bgFill": fill}
    formats = "".join(f"<a:{kind}StyleLst>{style * 3}</a:{kind}StyleLst>" for kind, style in styles.items())
    return (
        f'<a:themeElements><a:clrScheme name="Report">{scheme}</a:clrScheme><a:fontScheme name="Report">'
        f"<a:majorFont>{faces}</a:majorFont><a:minorFont>{faces}</a:minorFont></a:fontScheme>"
        f'<a:fmtScheme name="Report">{formats}</a:fmtScheme></a:themeElements>'
    )


def _font(look: Look, name: str) -> str:
    return (
        f'<font>{"<b/>" * look.bold}{"<u/>" * look.underlined}<sz val="{SIZE}"/><color rgb="FF{look.colour}"/>'
        f'<name val="{attribute(name[:_LONGEST_FONT_NAME])}"/></font>'
    )


def _border(look: Look) -> str:
    sides = {"left": False, "right": False, "top": look.ruled_above, "bottom": look.ruled_below, "diagonal": False}
    rules = (
        f'<{side} style="thin"><color auto="1"/></{side}>' if ruled else f"<{side}/>" for side, ruled in sides.items()
    )
    return f"<border>{''.join(rules)}</border>"
