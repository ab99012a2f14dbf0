"""A shop's own site in miniature: a page that frames the configurator, and a checkout.

    smart-table serve samples/blind --embed-in http://127.0.0.1:8000 --order-url http://127.0.0.1:8000/order
    python3 samples/shop.py
"""

import json
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.error import HTTPError
from urllib.parse import parse_qs
from urllib.request import Request, urlopen

CONFIGURATOR = "http://127.0.0.1:8080/"


def receipt(saved: str) -> str:
    """The browser sends only choices, so every price comes from the configurator."""
    request = Request(CONFIGURATOR + "api/quote", saved.encode(), {"Content-Type": "application/json"})
    with urlopen(request) as response:
        answer = json.load(response)
    lines = [f"{part['variable']}: {part['value']}" for part in answer["parts"] if part["relation"] == "="]
    lines += [f"{line['value'] or line['item']}: {line['amount']}" for line in answer["quote"]]
    lines.append(f"To pay: {answer['totals']['price']['min']}")
    return "".join(f"<p>{escape(line)}" for line in lines)


class Shop(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        self.reply(200, f'<iframe src="{CONFIGURATOR}" allow="clipboard-write" width="100%" height="800"></iframe>')

    def do_POST(self) -> None:
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        try:
            self.reply(200, receipt(form["choices"][0]))
        except HTTPError:
            self.reply(409, "This product is no longer on offer.")

    def reply(self, status: int, html: str) -> None:
        self.send_response(status)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.end_headers()
        self.wfile.write(html.encode())


ThreadingHTTPServer(("127.0.0.1", 8000), Shop).serve_forever()
