//! The names of the columns in a Grace file, such as the .xvg that GROMACS writes.

use super::lines::Line;

/// `None` if no line is a command to Grace; `Some(None)` if the commands do not name every column.
pub(super) fn names(above: &[Line], width: usize) -> Option<Option<Vec<String>>> {
    let commands: Vec<(Vec<String>, &str)> = above.iter().filter_map(command).collect();
    let text_of =
        |words: &[&str]| commands.iter().rfind(|(own, _)| own == words).map(|(_, text)| plain(text));
    let kind = commands.iter().find_map(|(words, _)| words.get(1).filter(|_| words[0] == "type"));
    let legend = |set: usize| {
        text_of(&[&format!("s{set}"), "legend"]).or_else(|| text_of(&["legend", "string", &set.to_string()]))
    };
    let abscissa = text_of(&["xaxis", "label"]);
    if kind.is_none() && abscissa.is_none() && legend(0).is_none() {
        return None;
    }
    let has_errors = kind.is_some_and(|kind| kind == "xydy");
    let sets = (width - 1) / (1 + usize::from(has_errors));
    let mut names = vec![abscissa.unwrap_or("x".into())];
    for set in 0..sets {
        let name = legend(set).or_else(|| text_of(&["yaxis", "label"]).filter(|_| sets == 1));
        let Some(name) = name else { return Some(None) };
        names.push(name);
        names.extend(has_errors.then(|| "err".into()));
    }
    Some((names.len() == width).then_some(names))
}

/// `@ s0 legend "Rg"` as its words and its quoted text.
fn command(line: &Line) -> Option<(Vec<String>, &str)> {
    let command = line.text.trim().strip_prefix('@')?;
    let (words, text) = command.split_once('"').unwrap_or((command, ""));
    Some((words.split_whitespace().map(str::to_lowercase).collect(), text.trim_end_matches('"')))
}

/// Grace writes a subscript as `Rg\sX\N`, and a superscript as `nm\S2\N`.
fn plain(text: &str) -> String {
    crate::names::tidy(&text.replace("\\s", "_").replace("\\S", "^").replace("\\N", ""))
}
