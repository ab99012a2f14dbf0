//! What a customer reads and types on the way to an order.

use super::page::{Page, option};
use crate::serve::support::catalogues::Folder;
use crate::serve::support::server::Server;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};

const SHOWN: &str = "$$('.option-name').filter(it => it.checkVisibility()).map(it => it.innerText)";

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("samples")
        .join(name)
}

#[test]
fn a_clash_is_told_by_its_columns_and_a_whole_product_names_all_its_parts() {
    let server = Server::start(&sample("parts"), "");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.expect_text(&option("cpu", "Hawk 7"), "Socket AM5\nWatts 105");
    page.click(&option("case", "Pebble"));
    page.click(&option("cpu", "Hawk 7"));
    for fact in [
        "the board's length is 244 or 305",
        "room is 170",
        "Length must be at most room.",
    ] {
        page.expect_text("#reason .facts", fact);
    }
    page.click("#reason-actions button:last-child");
    page.click(&option("cpu", "Hawk 5"));
    page.expect_text("#chosen", "Aspen Mini");
    page.click("#complete");
    page.expect("$$('#chosen li').length", 6);
    page.expect("location.hash.split('&').length", 6);

    page.eval("history.back()");
    page.expect("$$('#chosen .remove').length", 2);
    page.eval("history.back()");
    page.expect("$('#chosen').innerText.includes('Hawk')", false);
    page.eval("history.forward()");
    page.expect_text("#chosen", "Hawk 5");

    page.fill("#filter", "am5");
    page.expect(
        SHOWN,
        json!(["Birch Micro", "Birch Pro", "AM5", "Hawk 7", "Hawk 9"]),
    );
    page.click("#only-available");
    page.expect_text("#no-match", "5 matches are hidden");

    page.visit(&server, "#case=Cube&utm_source=x?fbclid=y");
    page.expect("$$('.notice').length + location.hash", "0#case=Cube");
    page.visit(&server, "#cpu=Hawk%208");
    page.expect("$('[data-kind=dropped] li').innerText", "Cpu: Hawk 8");
    page.assert_no_errors();
}

#[test]
fn a_field_names_its_step_and_shows_what_holds() {
    let folder = Folder::with(&[(
        "top.csv",
        "width (mm): 600..=2400 step 10,sum price\n*,0.1 * width",
    )]);
    let server = Server::start(&folder.0, "");
    let Some(page) = Page::open(&server) else {
        return;
    };
    let shown = "$('#cards select').value + $('#cards input').value";
    page.expect_text("#cards", "600 – 2,400\u{a0}mm, in steps of 10\u{a0}mm");
    for typed in ["abc", "1205"] {
        page.fill("#cards input", typed);
        page.expect_text(
            "#cards .mistake",
            "” cannot be used. Enter a whole number from 600 to 2400, in steps",
        );
    }
    page.fill("#cards input", "1200 mm");
    page.expect(shown, "=1200");
    page.expect_text(".possible", "600 – 2,400");
    page.click("#cards option[value='<=']");
    page.expect("location.hash", "#width%20(mm):max=1200");
    page.visit(&server, "#width:min=900");
    page.expect(shown, ">=900");

    page.click("#budget input");
    page.press("50");
    page.click("#complete");
    page.expect_text("#reason-heading", "too low");
    page.visit(&server, "");
    page.click("#cards input");
    page.press("2000");
    page.click("#complete");
    page.expect("$('#price strong').innerText", "200.00");
    page.assert_no_errors();
}

#[test]
fn typing_and_a_dialog_outlast_a_change_of_the_catalogue() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "--currency $");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.click(&option("cpu", "Hawk 5"));
    page.click("#budget input");
    page.press("45");
    page.click(&option("board", "Cedar"));
    folder.write("colour.csv", "colour\nRed\nBlue\n");
    page.expect_text("#count", "8 products left");
    page.settle();
    page.expect(
        "[$('#budget input').value, $('#reason').open]",
        json!(["45", true]),
    );

    let port = server.port;
    drop(server);
    let _restarted = Server::start(&folder.0, &format!("--currency € --port {port}"));
    page.expect_text("#price", "€369.00");
    page.assert_no_errors();
}

#[test]
fn the_link_is_shown_where_there_is_no_clipboard() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.resize(320, 600);
    page.eval("void Object.defineProperty(navigator, 'clipboard', {value: undefined})");
    page.click(&option("board", "Cedar"));
    page.click(&option("psu", "Small"));
    page.click("#bar-share");
    page.expect_text("[data-kind=link]", "/#board=Cedar&psu=Small&cpu=Lynx%203");
    page.click("#bar-budget");
    page.expect_focus("#budget input");
    page.assert_no_errors();
}

/// A shop's own site. It gives its address, and the body of each order that it gets.
fn shops_site() -> (String, Receiver<String>) {
    let (listener, (sender, orders)) = (TcpListener::bind("127.0.0.1:0").unwrap(), channel());
    let origin = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for stream in listener.incoming() {
            let (mut stream, sender) = (BufReader::new(stream.unwrap()), sender.clone());
            std::thread::spawn(move || {
                let head = stream
                    .by_ref()
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty());
                let lengths =
                    head.filter_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok());
                if let Some(length) = lengths.last() {
                    let _ =
                        sender.send(std::io::read_to_string(stream.by_ref().take(length)).unwrap());
                }
                let reply = "HTTP/1.1 200 OK\r\nContent-Type: text/html\r\nContent-Length: 4\r\nConnection: close\r\n\r\nShop";
                let _ = stream.get_mut().write_all(reply.as_bytes());
            });
        }
    });
    (origin, orders)
}

#[test]
fn an_order_reaches_the_shop_whose_site_may_frame_the_page_and_ask_for_a_quote() {
    let (site, orders) = shops_site();
    let server = Server::start(
        &sample("blind"),
        &format!("--currency € --embed-in {site} --order-url {site}/order"),
    );
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.fill("[data-variable^=width] input", "2000");
    page.fill("[data-variable^=drop] input", "1500");
    page.expect_text(&option("fabric", "Screen"), "€187.50");
    page.click(&option("extras", "Remote"));
    page.expect_text("#chosen", "Motor");
    page.expect_text("#complete", "Finish with these extras");
    page.click("#complete");
    page.expect_text("#quote-total", "€329.44");
    page.click_without_waiting("#order");
    page.expect("location.href", format!("{site}/order"));

    let (body, own) = (
        json!(orders.recv().unwrap()),
        format!("http://127.0.0.1:{}", server.port),
    );
    let answer: Value = page.eval(&format!(
        "fetch('{own}/api/quote', {{method: 'POST', headers: {{'Content-Type': 'application/json'}}, \
         body: new URLSearchParams({body}).get('choices')}}).then(it => it.json())"
    ));
    assert_eq!(answer["totals"]["price"]["min"], "329.44");
    page.eval(&format!(
        "new Promise(onload => document.body.append(Object.assign(document.createElement('iframe'), {{src: '{own}/', onload: () => onload()}})))"
    ));
    page.assert_no_errors();
}
