package source

import (
	"io"
	"path/filepath"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A walkedFile is a file that a walk found to be regular. It is opened with one
// system call, where os.Open spends five more on offering it to the poller, and
// from its folder, which spares the kernel the rest of the path.
//
// The calls are raw: the scheduler is not told of them. It would otherwise keep
// handing the worker's core to another thread, although there is one worker for
// each core, and that costs a scan from the page cache about 6% of its CPU time.
type walkedFile struct {
	fd     int
	offset int64
	// folder is open as folderFD, unless it is empty.
	folder   string
	folderFD int
	// isLocal says that the folder is on a file system that fills each read, unless the file ends.
	isLocal bool
	name    []byte
}

// open neither follows a link nor waits for a pipe, should one have taken the file's place.
func (f *walkedFile) open(path string) (err error) {
	folder, name := filepath.Split(path)
	if folder != f.folder {
		f.leaveFolder()
		if f.folderFD, err = f.openAt(unix.AT_FDCWD, folder, unix.O_DIRECTORY|unix.O_PATH); err == nil {
			f.folder, f.isLocal = folder, isOnLocalDisk(f.folderFD)
		}
	}
	from := f.folderFD
	if f.folder == "" {
		from, name = unix.AT_FDCWD, path
	}
	f.offset = 0
	f.fd, err = f.openAt(from, name, unix.O_NOFOLLOW)
	return err
}

func (f *walkedFile) openAt(from int, path string, flags int) (int, error) {
	f.name = append(append(f.name[:0], path...), 0)
	flags |= unix.O_RDONLY | unix.O_CLOEXEC | unix.O_NONBLOCK | unix.O_LARGEFILE
	for {
		fd, _, errno := unix.RawSyscall6(unix.SYS_OPENAT, uintptr(from), uintptr(unsafe.Pointer(&f.name[0])), uintptr(flags), 0, 0, 0)
		if errno == 0 {
			return int(fd), nil
		} else if errno != unix.EINTR {
			return -1, errno
		}
	}
}

func isOnLocalDisk(fd int) bool {
	var info unix.Statfs_t
	if unix.Fstatfs(fd, &info) != nil {
		return false
	}
	switch uint32(info.Type) {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.TMPFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC:
		return true
	}
	return false
}

// Read tells of the end with the last bytes where it can. That spares most
// files a system call, and the scanner its care for what might follow.
func (f *walkedFile) Read(p []byte) (int, error) {
	const sector = 512
	for {
		n, _, errno := unix.RawSyscall(unix.SYS_READ, uintptr(f.fd), uintptr(unsafe.Pointer(unsafe.SliceData(p))), uintptr(len(p)))
		switch {
		case errno == unix.EINTR:
		case errno != 0:
			return 0, errno
		case n == 0 && len(p) > 0:
			return 0, io.EOF
		default:
			// A fault of the disk cuts a read short too, but at the end of a sector.
			if f.offset += int64(n); f.isLocal && int(n) < len(p) && f.offset%sector != 0 {
				return int(n), io.EOF
			}
			return int(n), nil
		}
	}
}

func (f *walkedFile) close() { _, _, _ = unix.RawSyscall(unix.SYS_CLOSE, uintptr(f.fd), 0, 0) }

func (f *walkedFile) leaveFolder() {
	if f.folder != "" {
		_ = unix.Close(f.folderFD)
		f.folder, f.isLocal = "", false
	}
}
