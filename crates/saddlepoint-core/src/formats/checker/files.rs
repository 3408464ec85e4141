//! An export that comes as several files: beside each other on disk, in a form, or in a zip archive.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::sections::Part;
use crate::formats::archive::{self, Container};
use crate::formats::{Source, WHOLE};
use crate::game::{Faults, Limits};

/// The extensions of the files that hold transitions.
const MODELS: [&str; 3] = ["tra", "pexp", "drn"];

/// A file's name without its extension, and that extension. A `.gz` at the end counts as neither.
pub(super) fn split_name(name: &str) -> (&str, &str) {
    let name = name.strip_suffix(".gz").unwrap_or(name);
    name.rsplit_once('.').unwrap_or((name, ""))
}

pub(super) fn is_model(name: &str) -> bool {
    MODELS.iter().any(|extension| extension.eq_ignore_ascii_case(split_name(name).1))
}

pub(in crate::formats) fn is_part(name: &str) -> bool {
    is_model(name) || Part::of_extension(split_name(name).1).is_some()
}

/// Orders `model2.srew` before `model10.srew`, as the model does.
pub(super) fn order(name: &str) -> (usize, &str) {
    let stem = split_name(name).0;
    (stem.len(), stem)
}

pub(super) fn is_in(container: &Container) -> bool {
    matches!(container, Container::Zip(members) if members.iter().any(|name| is_part(name)))
}

/// The members of an archive, without its folders and what a file manager adds.
pub(super) fn unzip(mut source: Source, limits: &Limits) -> Result<Vec<(String, Source)>, Faults> {
    let mut archive = archive::open(&mut source)?;
    limits.check_bytes(WHOLE, archive::claimed_size(&mut archive)?)?;
    let mut files = Vec::new();
    for (index, path) in archive::member_names(&archive).into_iter().enumerate() {
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
        if name.is_empty() || name.starts_with('.') {
            continue;
        }
        let mut bytes = Vec::new();
        if is_part(name) {
            let member = archive.by_index(index).map_err(archive::damaged)?;
            let size = member.size();
            // One byte more reaches the checksum, or shows that the size was false.
            if member.take(size.saturating_add(1)).read_to_end(&mut bytes).map_err(archive::damaged)? as u64 > size {
                return Err(archive::damaged("a member is larger than its directory says"));
            }
        }
        files.push((name.to_owned(), bytes.into()));
    }
    Ok(files)
}

/// The other files that belong to a `.tra` file. `None` for any other kind of file.
pub(in crate::formats) fn companions(path: &Path) -> Option<std::io::Result<Vec<PathBuf>>> {
    let own = path.file_name()?.to_str()?;
    let (stem, extension) = split_name(own);
    if Part::of_extension(extension) != Some(Part::Transitions) {
        return None;
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let names = std::fs::read_dir(folder).map(|entries| {
        entries
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok())
            .collect::<std::collections::BTreeSet<_>>()
    });
    Some(names.map(|names| {
        let belongs = |name: &&String| {
            let (other_stem, extension) = split_name(name);
            let number = other_stem.strip_prefix(stem).filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
            // With a `model1.tra` beside it, `model1.srew` is not the first reward of `model.tra`.
            let has_own_model = || [".tra", ".tra.gz"].iter().any(|end| names.contains(&format!("{other_stem}{end}")));
            let fits = match (Part::of_extension(extension), number) {
                (None | Some(Part::Transitions), _) | (_, None) => false,
                (_, Some("")) => true,
                (Some(part), _) => matches!(part, Part::StateRewards | Part::TransitionRewards) && !has_own_model(),
            };
            // Of a file and its gzipped copy, the one that is stored as the transitions are.
            let twin = name.strip_suffix(".gz").map_or_else(|| format!("{name}.gz"), str::to_owned);
            fits && (name.ends_with(".gz") == own.ends_with(".gz") || !names.contains(&twin))
        };
        names.iter().filter(belongs).map(|name| folder.join(name)).collect()
    }))
}
