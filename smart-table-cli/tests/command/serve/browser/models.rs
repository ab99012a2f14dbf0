//! Catalogues and models at the edges of what the page must show.

use super::page::{Page, option};
use crate::serve::support::catalogues::Folder;
use crate::serve::support::server::Server;

#[test]
fn text_from_a_sheet_stays_text() {
    let markup = "a<img src=x onerror=alert(1)>&amp; 100% #1=2";
    let sheet = format!("constructor,__proto__,sum price\n\"\"\"{markup}\"\"\",x,1\nplain,y,2\n");
    let folder = Folder::with(&[("odd.csv", &sheet)]);
    let server = Server::start(&folder.0, "--title <b>Shop</b>");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.expect_text("h1", "<b>Shop</b>");
    page.expect_text(".option", markup);
    page.click(".option");
    page.visit(&server, page.eval("location.hash").as_str().unwrap());
    page.expect_text("#chosen", markup);
    page.click(&option("__proto__", "y"));
    page.expect_text("#reason", markup);
    page.expect("$$('img, b').length", 0);
    page.assert_no_errors();
}

#[test]
fn the_filter_finds_one_of_many_options_or_variables() {
    let rows = String::from_iter((0..800).map(|number| format!("Disk {number},{number}.50\n")));
    let folder = Folder::with(&[("disk.csv", &format!("disk,sum price\n{rows}"))]);
    let server = Server::start(&folder.0, "");
    let Some(page) = Page::open(&server) else {
        return;
    };
    let shown = "$$('.option').filter(it => it.checkVisibility()).length";
    page.expect(shown, 800);
    page.fill("#budget input", "10");
    page.click("#only-available");
    page.expect(shown, 10);
    page.click("#only-available");
    page.fill("#filter", "DISK 799");
    page.expect(shown, 1);
    page.fill("#filter", "tape");
    page.expect_text("#no-match", "No option matches");

    let variables =
        String::from_iter((0..268).map(|number| format!("<var id='v{number}'>0..2</var>")));
    let models = Folder::with(&[]);
    let server = Server::start(
        &models.model(&variables, "<intension>lt(v0,v267)</intension>"),
        "",
    );
    page.visit(&server, "");
    page.expect("$$('.variable').length", 268);
    page.expect_text("#count", "At least 2.46 × 10¹²⁷ products left");
    page.click(&option("v0", "1"));
    page.fill("#filter", "v267");
    page.expect(shown, 3);
    page.expect_states("v267", "impossible impossible implied");
    page.expect("$('#budget').checkVisibility()", false);
    page.click("#complete");
    page.expect_text("#count", "1 product left");
    page.assert_no_errors();
}

#[test]
fn huge_ranges_no_count_and_no_solution() {
    let folder = Folder::with(&[]);
    let model = folder.model(
        "<var id='serial'>0..9007199254740993</var>",
        "<intension>ne(serial,7)</intension>",
    );
    let server = Server::start(&model, "");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.expect_text("#count", "9,007,199,254,740,993 products left");
    page.expect_text(".possible", "0 – 6; 8 – 9,007,199,254,740,993");
    page.fill("#cards input", "9007199254740993");
    page.expect("location.hash", "#serial=9007199254740993");
    page.fill("#cards input", "7");
    page.expect_text("#reason", "No product allows this");

    let apart = |values| {
        let variables = format!("<array id='x' size='[3]'>{values}</array>");
        folder.model(&variables, "<allDifferent id='apart'>x[]</allDifferent>")
    };
    let server = Server::start(&apart("1..3"), "--memory 0");
    page.visit(&server, "#x[0]=1");
    page.expect_text("#count", "Too many combinations to count");
    page.expect("$$('.option[data-state=impossible]').length", 2);

    let server = Server::start(&apart("1..2"), "");
    page.visit(&server, "");
    page.expect_text("[data-kind=impossible]", "apart");
    page.expect_text("#count", "No product is possible");
    page.assert_no_errors();
}

#[test]
fn extras_are_ticked_and_a_whole_desk_has_its_quote() {
    let folder = Folder::desks();
    let server = Server::start(&folder.0, "--currency $");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.expect_states("top", "chosen possible");
    page.expect_text(&option("top", "Oak"), "<b>Solid</b> oak");
    page.expect("$('#quote').hidden", true);
    page.click(&option("extras", "Lamp"));
    page.click(&option("extras", "Drawer"));
    page.expect_states("extras", "chosen chosen");
    page.expect_text("#quote-lines", "-$21.40");
    page.expect_text("#quote-total", "$192.60");

    page.click(&option("extras", "Drawer"));
    page.click(&option("top", "Glass"));
    page.expect_states("extras", "chosen impossible");
    page.click(&option("extras", "Drawer"));
    page.expect_text("#reason-body", "Glass cannot be drilled.");
    page.assert_no_errors();
}
