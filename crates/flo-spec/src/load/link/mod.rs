//! Ties the late tasks to the others and to the disk.
//!
//! A glob matches the outputs that tasks will create, and a `foreach` over a glob creates more. So
//! it goes in passes: each lays the tasks out, `resolve`s what they depend on, and gives each
//! `foreach` its items, until those stay the same. It ends, because a `foreach` never takes what
//! lies downstream of itself. Then `suppliers` finds who may yet change the matches in a run, and
//! `finish` renders the commands.

mod finder;
mod finish;
mod items;
mod resolve;
mod runs;
mod suppliers;
mod web;

use foldhash::HashSet;

use self::finder::Finder;
use self::items::Rulings;
use self::resolve::Part;
use self::web::Web;
use super::assemble::Assembly;
use super::definition::Definition;
use super::extends::{self, Written};
use super::family::Family;
use super::library::Library;
use crate::error::Fault;
use crate::limits::{self, Budget, Limit};
use crate::lookups::Lookups;
use crate::template::Renderer;
use crate::{Field, Key, ProjectPath, Task, TaskId};

pub(super) fn link(
    assembly: &mut Assembly<'_>,
    library: &Library<'_>,
    lookups: &mut Lookups<'_>,
    budget: &Budget,
) -> Result<(), Fault> {
    let late = late_places(assembly);
    if late.is_empty() {
        return Ok(());
    }
    let origins: Vec<_> = late.iter().map(|&place| assembly.workflow.tasks[place].origin).collect();
    let written = extends::read(library, &origins, &assembly.named, budget)?;
    let definitions = define(&written, library, assembly, budget)?;

    let (mut families, mut places) = (Vec::new(), Vec::new());
    for (number, definition) in definitions {
        families.push(Family::new(definition, library.sources, lookups, budget)?);
        places.push(late[number] - number);
    }
    let has_items = families.iter().any(|family| !family.axes.is_empty());
    let past_outputs =
        HashSet::from_iter(has_items.then(|| lookups.past_outputs()).into_iter().flatten());
    let mut plain = take_all_but(&mut assembly.workflow.tasks, late.into_iter());
    let mut rulings = vec![Rulings::default(); families.len()];

    loop {
        let late = lay_out(assembly, plain, &families, &places)?;
        let web = Web::new(assembly, &late, &families);
        let finder = Finder::new(lookups, &past_outputs);
        let mut pass = Pass { assembly, families: &families, late, web, finder };
        pass.resolve()?;
        let changes = pass.new_items(&mut rulings)?;
        if changes.is_empty() {
            pass.find_suppliers();
            return pass.finish(library.sources, budget);
        }
        let late = pass.late.into_iter().map(|late| late.task.index());
        plain = take_all_but(&mut assembly.workflow.tasks, late);
        for (family, axis, items) in changes {
            families[family].axes[axis].items = items;
            families[family].expand(library.sources, budget)?;
        }
    }
}

struct Pass<'a, 'r, 'n, 'l> {
    assembly: &'a mut Assembly<'r>,
    families: &'a [Family<'n>],
    /// In the order of their tasks.
    late: Vec<Late>,
    web: Web,
    finder: Finder<'a, 'l>,
}

struct Late {
    task: TaskId,
    family: usize,
    /// `None` for the expansion, which stands before the members.
    member: Option<usize>,
    parts: Vec<(Field, Part)>,
}

/// Adds the tasks that looked plain, but depend on what is also a name.
fn late_places(assembly: &Assembly<'_>) -> Vec<usize> {
    let Assembly { workflow, named, root, .. } = assembly;
    let names =
        named.iter().filter_map(|(name, _)| workflow.paths.find(&ProjectPath::new(root, name)));
    let (names, mut late) = (names.collect::<HashSet<_>>(), assembly.late.clone());
    if !names.is_empty() {
        let uses_name =
            |&place: &usize| workflow.tasks[place].inputs.iter().any(|it| names.contains(it));
        late.extend((0..workflow.tasks.len()).filter(uses_name));
        late.sort_unstable();
    }
    late
}

/// Of those that are not abstract, each with its place in `written`.
fn define<'n>(
    written: &'n [Written<'n>],
    library: &'n Library<'n>,
    assembly: &mut Assembly<'_>,
    budget: &Budget,
) -> Result<Vec<(usize, Definition<'n>)>, Fault> {
    let mut renderer = Renderer::new(budget);
    let define = |it: &'n Written<'n>| Definition::new(&it.node, it.origin, library, &mut renderer);
    let definitions: Vec<_> = written.iter().map(define).collect::<Result<_, _>>()?;

    // A key that comes through `extends` is in use if any heir uses it.
    let heirs = definitions.iter().filter(|it| it.has(Key::Extends));
    let used = heirs.flat_map(|it| {
        it.node.entries().iter().map(|entry| entry.name()).filter(|key| !it.unused.contains(key))
    });
    let used: HashSet<_> = used.collect();
    for definition in &definitions {
        let unused = definition.unused.iter().filter(|key| !used.contains(*key));
        unused.for_each(|&key| assembly.unused_keys.add(key.to_owned(), definition.origin));
    }
    Ok(definitions
        .into_iter()
        .enumerate()
        .filter(|(place, _)| !written[*place].is_abstract)
        .collect())
}

/// `places` are sorted.
fn take_all_but(tasks: &mut Vec<Task>, places: impl Iterator<Item = usize>) -> Vec<Task> {
    let (mut tasks, mut places, mut place) = (std::mem::take(tasks), places.peekable(), 0..);
    tasks.retain(|_| places.next_if_eq(&place.next().unwrap_or_default()).is_none());
    tasks
}

/// Puts each family's tasks, with their outputs, before the plain task at its place.
fn lay_out(
    assembly: &mut Assembly<'_>,
    plain: Vec<Task>,
    families: &[Family<'_>],
    places: &[usize],
) -> Result<Vec<Late>, Fault> {
    if plain.len() + families.iter().map(|it| it.members.len()).sum::<usize>() > limits::TASKS {
        return Err(Limit::Tasks.into());
    }
    let (mut plain, mut laid, mut late) = (plain.into_iter(), 0, Vec::new());
    for (number, (family, &place)) in families.iter().zip(places).enumerate() {
        assembly.workflow.tasks.extend(plain.by_ref().take(place - laid));
        laid = place;
        let expansion = family.shared.as_ref().map(|head| (None, head));
        let members = family.members.iter().enumerate().map(|(place, it)| (Some(place), &it.head));
        for (member, head) in expansion.into_iter().chain(members) {
            let mut intern = |paths: &[String]| -> Result<Vec<_>, _> {
                paths.iter().map(|path| assembly.intern_spelling(path)).collect()
            };
            let (outputs, updates) = (intern(&head.outputs)?, intern(&head.updates)?);
            let mut task = Task { outputs, origin: family.definition.origin, ..Task::default() };
            if !updates.is_empty() {
                task.links.updates = updates;
            }
            let tasks = &mut assembly.workflow.tasks;
            late.push(Late {
                task: TaskId::new(tasks.len()),
                family: number,
                member,
                parts: Vec::new(),
            });
            tasks.push(task);
        }
    }
    assembly.workflow.tasks.extend(plain);
    Ok(late)
}
