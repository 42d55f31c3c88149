//! The ids by which CUDA knows the GPUs.

use std::fs::{self, DirEntry};
use std::path::Path;

use rustix::fs::{Access, access};

/// As CUDA reads `CUDA_VISIBLE_DEVICES`: up to the first entry that is no id, such as `-1`.
pub(super) fn listed(list: &str) -> Vec<String> {
    let is_id = |id: &&str| is_number(id) || id.starts_with("GPU-") || id.starts_with("MIG-");
    list.split(',').map(str::trim).take_while(is_id).map(String::from).collect()
}

/// CUDA counts from 0, also in a container that has only `/dev/nvidia3`.
pub(super) fn present(root: &Path) -> Vec<String> {
    let devices = fs::read_dir(root.join("dev")).into_iter().flatten().flatten();
    (0..devices.filter(is_usable_gpu).count()).map(|id| id.to_string()).collect()
}

fn is_usable_gpu(device: &DirEntry) -> bool {
    device.file_name().to_str().and_then(|name| name.strip_prefix("nvidia")).is_some_and(is_number)
        && access(device.path(), Access::READ_OK | Access::WRITE_OK).is_ok()
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
