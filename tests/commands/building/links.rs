//! The manual's links.

use std::fs;
use std::path::Path;

use retro_bootstrap::files::tree::Tree;

/// The name by which a link reaches a heading.
fn anchor(heading: &str) -> String {
    let kept = |c: &char| c.is_alphanumeric() || " -".contains(*c);
    heading.chars().filter(kept).collect::<String>().trim().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_leads_somewhere_and_the_readme_leads_to_every_page() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let read = |page: &Path| fs::read_to_string(root.join(page)).unwrap();
    let mut pages = Tree::Folder(root.into()).files_in("docs").unwrap();
    let readme = read("README.md".as_ref());
    pages.retain(|page| page.extension().is_some_and(|it| it == "md"));
    for page in &pages {
        assert!(readme.contains(&format!("]({})", page.display())), "nothing leads to {page:?}");
    }
    pages.extend(["README.md", "CONTRIBUTING.md", "retro-src/README.md"].map(Into::into));
    let mut broken = Vec::new();
    for page in &pages {
        let text = read(page);
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, part) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_part = |line: &str| line.starts_with('#') && anchor(line) == part;
            let is_there = root.join(&target).exists()
                && (part.is_empty() || read(&target).lines().any(is_part));
            broken.extend((!is_there).then(|| format!("{}: {link}", page.display())));
        }
    }
    assert!(broken.is_empty(), "these links lead nowhere: {broken:#?}");
}
