//! The memory limit of this process's control group, as containers and systemd set it. Linux kills a process that
//! passes it, so a program has to be stopped sooner.

use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

/// The smallest limit on the group or on any above it. `read` gives a file's text.
pub fn memory_limit(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let groups = read("/proc/self/cgroup".as_ref())?;
    // A machine may have both versions, but the memory controller belongs to one.
    let (version, group) =
        [Version::One, Version::Two].into_iter().find_map(|version| Some((version, version.group(&groups)?)))?;
    let mounts = read("/proc/self/mountinfo".as_ref()).unwrap_or_default();
    let (mount_point, inside) = version.locate(group, &mounts);
    let files = inside.ancestors().flat_map(|group| version.limit_files().iter().map(|file| group.join(file)));
    // No limit is spelt `max`, or is a huge number.
    files.filter_map(|file| read(&mount_point.join(file))?.trim().parse().ok()).min()
}

impl Version {
    /// Each line is `number:controllers:group`.
    fn group(self, groups: &str) -> Option<&Path> {
        let mut entries = groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
        let is_own = |listed: &str| if self == Self::One { has_memory(listed) } else { listed.is_empty() };
        entries.find(|(controllers, _)| is_own(controllers)).map(|(_, group)| Path::new(group))
    }

    /// Where the hierarchy is mounted, and the group's path from there. A container may mount its own part alone.
    fn locate<'a>(self, group: &'a Path, mounts: &str) -> (PathBuf, &'a Path) {
        let holding_group = |line: &str| {
            let (mount, system) = line.split_once(" - ")?;
            let is_hierarchy = match self {
                Self::One => system.starts_with("cgroup ") && system.rsplit(' ').next().is_some_and(has_memory),
                Self::Two => system.starts_with("cgroup2 "),
            };
            let mut paths = is_hierarchy.then_some(mount)?.split(' ').skip(3).map(unescaped);
            let (root, mount_point) = (paths.next()?, paths.next()?);
            Some((mount_point, group.strip_prefix(root).ok()?))
        };
        let usual = if self == Self::One { "/sys/fs/cgroup/memory" } else { "/sys/fs/cgroup" };
        // A later mount hides an earlier one.
        let mounted = mounts.lines().rev().find_map(holding_group);
        mounted.unwrap_or_else(|| (usual.into(), group.strip_prefix("/").unwrap_or(group)))
    }

    /// Past `memory.high` a process is not killed, but slowed to a crawl.
    fn limit_files(self) -> &'static [&'static str] {
        if self == Self::One { &["memory.limit_in_bytes"] } else { &["memory.max", "memory.high"] }
    }
}

fn has_memory(controllers: &str) -> bool {
    controllers.split(',').any(|controller| controller == "memory")
}

fn unescaped(path: &str) -> PathBuf {
    path.replace(r"\040", " ").replace(r"\134", r"\").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(groups: &str, mounts: &str, limits: &[(&str, &str)]) -> Option<u64> {
        let files = [&[("/proc/self/cgroup", groups), ("/proc/self/mountinfo", mounts)], limits].concat();
        memory_limit(|path| files.iter().find(|(name, _)| Path::new(name) == path).map(|(_, text)| format!("{text}\n")))
    }

    #[test]
    fn the_smallest_limit_of_the_nested_groups_holds() {
        let mounts = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 / /c\\040g rw shared:4 - cgroup2 cgroup2 rw";
        let mut limits = vec![("/c g/a/b/c/memory.max", "max"), ("/c g/other/memory.max", "1")];
        assert_eq!(limit("0::/a/b/c", mounts, &limits), None);
        limits.extend([("/c g/a/b/memory.max", "900"), ("/c g/a/memory.max", "500")]);
        assert_eq!(limit("0::/a/b/c", mounts, &limits), Some(500));
        limits.push(("/c g/a/b/c/memory.high", "300"));
        assert_eq!(limit("0::/a/b/c", mounts, &limits), Some(300));
    }

    #[test]
    fn a_container_sees_its_own_group_as_the_root() {
        let mounts = "30 22 0:26 / /sys/fs/cgroup ro - cgroup2 cgroup rw";
        assert_eq!(limit("0::/", mounts, &[("/sys/fs/cgroup/memory.max", "700")]), Some(700));

        let groups = "5:cpu:/box\n4:blkio,memory:/box/job\n0::/box";
        let mounts =
            "40 36 0:36 /box /m rw - cgroup cgroup rw,blkio,memory\n41 36 0:37 /box /c rw - cgroup cgroup rw,cpu";
        let limits = [("/m/memory.limit_in_bytes", "9223372036854771712"), ("/m/job/memory.limit_in_bytes", "600")];
        assert_eq!(limit(groups, mounts, &limits), Some(600));
    }

    #[test]
    fn the_usual_place_is_tried_where_no_mount_is_listed() {
        assert_eq!(limit("4:memory:/box", "", &[("/sys/fs/cgroup/memory/memory.limit_in_bytes", "800")]), Some(800));
        assert_eq!(limit("nonsense", "nonsense", &[]), None);
    }
}
