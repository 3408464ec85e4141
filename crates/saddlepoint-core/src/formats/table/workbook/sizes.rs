//! Holds a workbook's parts to the limits before its reader sees them.

use std::io::{self, Read};

use quick_xml::events::Event;

use super::extras::MarkSearch;
use crate::formats::{Source, WHOLE, archive};
use crate::game::{Faults, Limits};

const LARGEST_STYLES: u64 = 32 << 20;
/// Each style is held with its own copy of a font's name and a number format, beside this many bytes.
const STYLE_BYTES: u64 = 512;
const MOST_STYLE_BYTES: u64 = 128 << 20;

/// The workbook's reader holds whole parts in memory, and trusts no size. So each part is first unpacked to nowhere,
/// to see that it is no larger than it claims. Gives the parts that may hide or merge cells, or have formulas.
pub(super) fn check(source: &mut Source, limits: &Limits) -> Result<Vec<String>, Faults> {
    let mut archive = archive::open(source)?;
    limits.check_bytes(WHOLE, archive::claimed_size(&mut archive)?)?;
    let names = archive::member_names(&archive);
    let mut marked = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(archive::damaged)?;
        let size = member.size();
        let name = member.name().map(String::from).unwrap_or_default();
        let mut search = MarkSearch::default();
        if io::copy(&mut member.take(size.saturating_add(1)), &mut search).map_err(archive::damaged)? != size {
            return Err(archive::damaged("a part is not of the size that it claims"));
        }
        marked.extend(search.is_found.then_some(name));
    }
    for name in names.iter().filter(|name| name.to_ascii_lowercase().ends_with("styles.xml")) {
        let member = archive.by_name(name).map_err(archive::damaged)?;
        if member.size() > LARGEST_STYLES || style_bytes(member) > MOST_STYLE_BYTES {
            return Err(Faults::too_large(
                WHOLE,
                "the workbook has too many styles: clear its formats, or save it as CSV",
            ));
        }
    }
    Ok(marked)
}

/// A bound on the memory that the styles in this part take.
fn style_bytes(part: impl Read) -> u64 {
    let mut xml = quick_xml::Reader::from_reader(io::BufReader::new(part));
    let mut buffer = Vec::new();
    xml.config_mut().check_end_names = false;
    let mut styles = 0;
    let mut longest = 0;
    loop {
        match xml.read_event_into(&mut buffer) {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                styles += u64::from(["xf", "font", "fill", "border"].contains(&tag.local_name().as_ref()));
            }
            Ok(Event::Eof) | Err(_) => return styles * (STYLE_BYTES + longest),
            Ok(_) => {}
        }
        longest = longest.max(buffer.len() as u64);
        buffer.clear();
    }
}
