//! Notices an option that was given only to the side of a pipe that has no use for it.

use super::Role;
use super::arguments::Task;
use crate::layers::api::options::{Flag, UsedBy};
use crate::layers::runners::settings::find_option;
use crate::layers::stdio::note;

/// The names of the task's options that only one side uses.
pub fn one_sided(task: &Task) -> Vec<String> {
    let given = task
        .settings
        .options
        .0
        .iter()
        .filter_map(|(name, _)| flag(task, name));
    given
        .filter(|flag| flag.used_by != UsedBy::Both)
        .map(|flag| flag.name.into())
        .collect()
}

fn flag(task: &Task, name: &str) -> Option<&'static Flag> {
    find_option(task.job, name).map(|option| option.flag())
}

/// `of_mapper` is what [`one_sided`] gave there.
pub fn warn_of_strays(reducer: &Task, of_mapper: &[String]) {
    let of_reducer = one_sided(reducer);
    for (given, lacking, role, side) in [
        (of_mapper, &of_reducer[..], Role::Reducer, UsedBy::Reducer),
        (&of_reducer[..], of_mapper, Role::Mapper, UsedBy::Mapper),
    ] {
        let is_stray = |name: &&String| {
            !lacking.contains(name) && flag(reducer, name).is_some_and(|flag| flag.used_by == side)
        };
        for name in given.iter().filter(is_stray) {
            let user = role.binary(reducer.job);
            note(format_args!(
                "{}: --{name} had no effect; give it to {user}",
                reducer.program
            ));
        }
    }
}
