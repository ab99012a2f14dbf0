//! A customer's way through a shop.

use super::page::{END, ENTER, ESCAPE, Page, RIGHT, TAB, option};
use crate::serve::support::catalogues::Folder;
use crate::serve::support::server::Server;

#[test]
fn choosing_asking_why_repairing_and_undoing() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "--currency $");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.expect_text("#count", "8 products left");
    page.expect_text("#price", "$259.49 – $620.00");
    page.expect_text("#totals", "60 – 120");
    page.expect_text(&option("cpu", "Hawk 7"), "$329.90");

    page.click(&option("cpu", "Hawk 7"));
    page.expect_states("board", "possible possible impossible");
    page.expect_states("psu", "impossible implied");
    // Another processor takes the place of the first.
    page.click(&option("cpu", "Hawk 5"));
    page.expect_states("cpu", "chosen possible possible");
    page.click(&option("psu", "Large"));
    page.expect_text("#count", "2 products left");

    page.click(&option("board", "Cedar"));
    page.expect_text("#reason .choices", "Hawk 5");
    page.expect_text("#reason .rules", "board.csv");
    page.expect_text("#reason .repair", "Hawk 5");
    page.click("#reason .primary");
    page.expect("location.hash", "#psu=Large&board=Cedar");
    page.expect_text("#price", "$299.49");

    page.click("#undo");
    page.expect("location.hash", "#cpu=Hawk%205&psu=Large");
    page.click("#reset");
    page.expect_text("#count", "8 products left");
    page.click("#undo");
    page.click(&option("psu", "Large"));
    page.expect("location.hash", "#cpu=Hawk%205");
    page.assert_no_errors();
}

#[test]
fn a_budget_and_the_cheapest_product() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "--currency $");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.fill("#budget input", "$1,000");
    page.expect("location.hash", "#price:max=1000.00");
    page.fill("#budget input", "lots");
    page.expect_text("#budget .mistake", "lots");
    page.fill("#budget input", "100");
    page.expect_text("#reason", "A budget of $100 is too low");
    page.click("#reason .primary");
    page.expect_text("#count", "1 product left");

    page.fill("#budget input", "409");
    page.expect_text("#count", "4 products left");
    page.expect_states("cpu", "possible impossible possible");
    page.click(&option("cpu", "Hawk 7"));
    page.expect_text("#reason .choices", "Budget: $409.00");
    page.expect_text("#reason .facts", "the lowest price is $549.90");
    page.click("#reason-actions button:nth-child(2)");
    page.expect("location.hash", "#cpu=Hawk%207&price:max=549.90");

    page.fill("#budget input", "");
    page.click("#complete");
    page.expect("location.hash", "#cpu=Hawk%207&board=Alder&psu=Large");
    page.expect("$('#price strong').innerText", "$549.90");
    page.expect_text("#count", "1 product left");
    page.assert_no_errors();
}

#[test]
fn the_keyboard_reaches_everything_and_keeps_its_place() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let Some(page) = Page::open(&server) else {
        return;
    };
    // The way to the summary, three buttons and the two filters come first.
    page.press(&TAB.repeat(7));
    page.expect_focus(&option("board", "Alder"));
    page.press(&format!("{RIGHT} "));
    page.expect_focus(&format!("{}[aria-pressed=true]", option("board", "Birch")));
    page.expect_text("#spoken", "3 products left");

    let greyed = format!(
        "{}[aria-describedby=hint-impossible]",
        option("socket", "LGA")
    );
    page.press(&format!("{TAB}{END}{ENTER}"));
    page.expect_focus("#reason[open] button:last-child");
    page.press(ESCAPE);
    page.expect_focus(&greyed);

    folder.write("colour.csv", "colour\nRed\nBlue\n");
    page.expect_text("#count", "6 products left");
    page.expect_focus(&greyed);

    page.eval("$('#chosen button').focus()");
    page.press(ENTER);
    page.expect_text("#count", "16 products left");
    page.expect_focus("#chosen-heading");
    page.assert_no_errors();
}

#[test]
fn a_phone_needs_no_scrolling_sideways() {
    let folder = Folder::computers();
    let long = "Unbroken".repeat(12);
    folder.write(
        "finish.csv",
        &format!("finish,sum price\n{long},1000000.00\nPlain,0\n"),
    );
    let server = Server::start(&folder.0, "");
    let Some(page) = Page::open(&server) else {
        return;
    };
    page.resize(320, 600);
    let fits = "$$('html, dialog, #summary').every(it => it.scrollWidth <= it.clientWidth)";
    page.click(&option("finish", &long));
    page.click(&option("cpu", "Hawk 7"));
    page.expect_text("#bar", "1,000,549.90 – 1,000,620.00");
    page.expect(fits, true);
    page.click(&option("psu", "Small"));
    page.expect(fits, true);
    page.click("#reason .primary");
    page.click("#bar-summary");
    page.click("#complete");
    page.expect_text("#bar", "1 product left");
    page.assert_no_errors();
}
