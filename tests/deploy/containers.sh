# shellcheck shell=bash
# Containers with no engine and no registry: buildah in a chroot, as root, on a base made by
# mmdebstrap. They share this machine's network, and all of them vanish with the scratch folder.
. tests/deploy/common.sh

export BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker
buildah=(buildah --storage-driver vfs --root "$scratch/storage" --runroot "$scratch/run")

# Makes the image `base` from a root file system in a tar file.
import_base() {
    local container
    container=$("${buildah[@]}" from scratch)
    "${buildah[@]}" add --quiet "$container" "$1" / >/dev/null
    "${buildah[@]}" config --env PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container"
    "${buildah[@]}" commit --quiet --rm "$container" base >/dev/null
}
