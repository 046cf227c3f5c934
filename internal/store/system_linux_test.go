package store

import "testing"

func TestTheNearestMountDecidesWhatIsANetwork(t *testing.T) {
	const mounts = `/dev/sda1 / ext4 rw 0 0
server:/home /home nfs4 rw 0 0
/dev/sdb1 /home/ann/scratch xfs rw 0 0
ann@lab:/ /mnt/my\040lab fuse.sshfs rw 0 0
systemd-1 /work autofs rw 0 0
10.0.0.1@o2ib:/work /work lustre rw 0 0
`
	for dir, want := range map[string]string{
		"/tmp": "", "/home": "nfs4", "/home/ann/a.db": "nfs4", "/homework": "", "/home/ann/scratch/x": "", "/mnt/my lab/x": "sshfs", "/work/x": "lustre",
	} {
		if got := networkMount(mounts, dir); got != want {
			t.Errorf("%s: got %q, want %q", dir, got, want)
		}
	}
}
