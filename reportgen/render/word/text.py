"""Runs, paragraphs and fields, as WordprocessingML."""

from reportgen.render import xml


def run(text: str, properties: str = "") -> str:
    if not text:
        return ""
    start = '<w:t xml:space="preserve">'
    content = xml.text(text)
    content = content.replace("\n", f"</w:t><w:br/>{start}").replace("\t", f"</w:t><w:tab/>{start}")
    return f"<w:r>{f'<w:rPr>{properties}</w:rPr>' if properties else ''}{start}{content}</w:t></w:r>"


def superscript(text: str, properties: str = "") -> str:
    return run(text, f'{properties}<w:vertAlign w:val="superscript"/>')


def paragraph(style: str, content: str = "", properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'


def field_start(code: str) -> str:
    return (
        '<w:r><w:fldChar w:fldCharType="begin"/></w:r>'
        f'<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'
        '<w:r><w:fldChar w:fldCharType="separate"/></w:r>'
    )


FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'
KEEP_WITH_NEXT = "<w:keepNext/>"


def field(code: str, shown: str, properties: str = "") -> str:
    return field_start(code) + run(shown, properties) + FIELD_END


def twips(points: float) -> int:
    return round(20 * points)
