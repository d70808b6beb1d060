//! `bascom explain`.

use driver::report::explain;
use host::console;

use crate::shared::Failure;

pub fn run(code: Option<&str>) -> Result<(), Failure> {
    let Some(code) = code else {
        let titles =
            explain::sections().map(|(code, text)| format!("{code}  {}\n", text.lines().next().unwrap_or_default()));
        console::print(String::from_iter(titles));
        return Ok(());
    };
    let unknown = || {
        Failure::wrong_command(format!("no message has the code {code}"))
            .with_remedy("`bascom explain` lists the codes")
    };
    explain::explanation(code).map(console::print).ok_or_else(unknown)
}
