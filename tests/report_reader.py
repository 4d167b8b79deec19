"""Read a report back as a browser's parser sees it."""

import base64
from html.parser import HTMLParser


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.source = path.read_text("utf-8")
        self.tags, self.addresses, self.pictures, self.attachments = set(), [], [], {}
        self.headings, self._sections, self._tables, self._inside = [], [""], [], None
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.tags.add(tag)
        self.addresses += [given[key] for key in ("src", "href") if key in given]
        if tag == "img":
            self.pictures.append(base64.b64decode(given["src"].partition(",")[2]))
        elif "download" in given:
            self.attachments[given["download"]] = base64.b64decode(given["href"].partition(",")[2])
        elif tag == "h2":
            self._sections.append("")
            self._collect(self.headings)
        elif tag == "table":
            self._tables.append(([], []))
        elif tag == "caption":
            self._collect(self._tables[-1][0])
        elif tag == "tr":
            self._tables[-1][1].append([])
        elif tag in ("td", "th"):
            self._collect(self._tables[-1][1][-1])

    def handle_endtag(self, tag):
        if tag != "small":
            self._inside = None

    def handle_data(self, text):
        self._sections[-1] += text
        if self._inside is not None:
            self._inside[-1] += text

    def section(self, start):
        return next(text for text in self._sections[1:] if text.startswith(start))

    def table(self, title):
        """{row: {column: text}} of the first table with this caption, or else this first cell."""
        header, *rows = next(r for caption, r in self._tables if (caption or r[0])[0] == title)
        return {row[0]: dict(zip(header[1:], row[1:], strict=True)) for row in rows}

    @staticmethod
    def number(text):
        return float(text.replace("−", "-"))

    def _collect(self, texts):
        texts.append("")
        self._inside = texts
