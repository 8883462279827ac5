#!/bin/sh
# Usage: slurm.sh STATE SPLIT
#
# Starts a Slurm cluster of one node with its files in the folder STATE, and runs the jobs of the folder SPLIT on it.
# The first task is killed while it runs, and requeued. It must be called in network, process, mount and host name
# namespaces of its own: Slurm runs here with no authentication, and its daemons die with this script.
set -eu
state=$1 split=$2
if [ $$ != 1 ]; then
	echo "slurm.sh must be the first process of a new namespace" >&2
	exit 2
fi

mount -t tmpfs tmpfs /run
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with only 127.0.0.1, Slurm cannot resolve even that

export SLURM_CONF="$state/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=$state
SlurmdSpoolDir=$state
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=localhost Default=YES
END
echo CgroupPlugin=cgroup/v1 >"$state/cgroup.conf" # no cgroup is used, but the other plugin would need systemd
slurmctld -D >"$state/slurmctld.log" 2>&1 &
slurmd -D -N localhost >"$state/slurmd.log" 2>&1 &

await() {
	for _ in $(seq 3000); do
		if eval "$1"; then return; fi
		sleep 0.2
	done
	echo "gave up waiting for: $1" >&2
	exit 1
}
await '[ "$(sinfo -h -o %t 2>/dev/null)" = idle ]'

# In place of certify, the tasks call this. It records their CPU time, and holds the first one still to be killed.
cat >"$state/certify" <<END
#!/bin/bash
if [ "\$SLURM_ARRAY_TASK_ID" = 1 ] && [ -z "\${SLURM_RESTART_COUNT:-}" ]; then
	certify "\$@" &
	sleep ${HEAD_START:-0}
	kill -STOP \$!
	touch "$state/held"
	sleep 600
fi
TIMEFORMAT="\$SLURM_ARRAY_TASK_ID %U %S"
{ time certify "\$@" 2>&3; } 3>&2 2>>"$state/times"
END
chmod +x "$state/certify"

array=$(CERTIFY="$state/certify" sbatch --parsable "$split/jobs.sbatch")
await '[ -e "$state/held" ]'
scancel --full --signal=KILL "${array}_1"
await '[ -z "$(squeue -h -j "${array}_1")" ]'
scontrol requeue "${array}_1"
sleep 3 # the node refuses a start in the same second as the kill; Slurm itself would wait two minutes
scontrol update JobId="${array}_1" StartTime=now
await '[ -z "$(squeue -h)" ]'
scontrol -o show job "${array}_1"
