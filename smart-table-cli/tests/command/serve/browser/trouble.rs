//! Catalogues that change under the page, and answers that come late or never.

use super::page::{Page, option};
use crate::serve::support::catalogues::{BOARDS, CPUS, Folder};
use crate::serve::support::server::Server;

#[test]
fn links_and_open_pages_follow_the_catalogue() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let Some(page) = Page::open(&server) else {
        return;
    };
    let link = "#cpu=Hawk%205&board=Birch&price:max=450.00";
    page.visit(&server, link);
    page.expect_text("#count", "1 product left");
    page.expect("$('#budget input').value", "450.00");

    folder.write("cpu.csv", &CPUS.replace("189.00", "cheap"));
    page.expect_text("[data-kind=broken]", "cpu.csv");
    page.expect_states("cpu", "chosen impossible impossible");
    folder.write("cpu.csv", CPUS);
    page.expect("$$('[data-kind=broken]').length", 0);

    // A choice that was dropped comes back with its option.
    folder.write("board.csv", &BOARDS.replace("Birch", "Beech"));
    page.expect_text("[data-kind=dropped]", "Birch");
    page.expect("location.hash", link);
    folder.write("board.csv", BOARDS);
    page.expect("$$('[data-kind=dropped]').length", 0);
    page.expect("location.hash", link);

    folder.write("board.csv", &BOARDS.replace("Birch", "Beech"));
    page.expect_text("[data-kind=dropped]", "Birch");
    page.visit(&server, &format!("{link}&cut%2"));
    page.expect("$$('[data-kind=dropped] li').length", 2);
    page.expect("location.hash", "#cpu=Hawk%205&price:max=450.00");
    page.expect_text("#count", "3 products left");

    page.eval("location.hash = 'psu:not=Large'");
    page.expect_states("psu", "implied impossible");
    page.assert_no_errors();
}

/// Holds back the next answer from one path until `release()`, even if the page gives it up.
fn hold_back(page: &Page, path: &str) {
    page.eval(&format!(
        "void (usual => {{
            window.release = null;
            window.fetch = async (url, options) => {{
                if (url !== '{path}') return usual(url, options);
                window.fetch = usual;
                const answer = await (await usual(url, {{...options, signal: null}})).json();
                await new Promise(resolve => window.release = resolve);
                return {{ok: true, json: async () => answer}};
            }};
        }})(window.fetch)"
    ));
}

#[test]
fn late_answers_never_replace_newer_ones() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.expect_text("#count", "8 products left");
    hold_back(&page, "api/count");
    page.click(&option("cpu", "Hawk 5"));
    page.expect_text("#price", "369.00 – 479.10");
    page.expect_text("#count", "Counting");
    page.expect("release !== null", true);
    page.click(&option("board", "Alder"));
    page.expect_text("#count", "2 products left");
    page.eval("release(), new Promise(resolve => setTimeout(resolve))");
    page.expect("$('#count').innerText", "2 products left");

    hold_back(&page, "api/configure");
    page.click_without_waiting(&option("psu", "Small"));
    page.expect("release !== null", true);
    page.click_without_waiting(&option("board", "Birch"));
    page.eval("release()");
    page.settle();
    page.expect("location.hash", "#cpu=Hawk%205&psu=Small&board=Birch");
    page.expect("$('#price strong').innerText", "439.10");

    page.eval("void (window.usual = fetch, window.fetch = () => Promise.reject(new TypeError()))");
    page.click(&option("psu", "Large"));
    page.expect_text("[data-kind=failed]", "cannot be reached");
    page.expect_states("psu", "chosen possible");
    page.eval("void (window.fetch = usual)");
    page.click("[data-kind=failed] button");
    page.expect_states("psu", "possible chosen");
    page.assert_no_errors();
}

#[test]
fn the_page_shows_only_what_holds_and_a_double_click_is_one_action() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.click("#budget input");
    page.press("500");
    page.expect_text("#budget .pending", "Not applied");
    page.fill("#budget input", "500");
    page.expect("$('#budget .pending').checkVisibility()", false);
    page.fill("#budget input", "5");
    page.expect_text("#reason-heading", "too low");
    page.expect("$('#budget input').value", "500.00");

    page.click("#reason-actions button:last-child");
    page.eval("$('.remove').dispatchEvent(new MouseEvent('click', {bubbles: true, detail: 2}))");
    page.settle();
    page.expect("location.hash", "#price:max=500.00");

    page.fill("#filter", "hawk7");
    page.expect("$$('.option').filter(it => it.checkVisibility()).length", 1);
    page.assert_no_errors();
}
