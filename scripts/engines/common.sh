# shellcheck shell=bash disable=SC2034
# Versions, folders and JVM flags shared by the engine scripts.

HADOOP_VERSION=3.4.2
HIVE_VERSION=4.0.1
SPARK_VERSION=4.3.0
TEZ_VERSION=0.10.4
: "${MILLRACE_HADOOP_VERSION:=$HADOOP_VERSION}" "${MILLRACE_SPARK_VERSION:=$SPARK_VERSION}"

ENGINES=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
CACHE=${MILLRACE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/millrace}/engines
HADOOP_DIR=$CACHE/hadoop-$MILLRACE_HADOOP_VERSION
HIVE_DIR=$CACHE/hive-$HIVE_VERSION
SPARK_DIR=$CACHE/spark-$MILLRACE_SPARK_VERSION
TEZ_DIR=$CACHE/tez-$TEZ_VERSION
JAVA=${JAVA_HOME:+$JAVA_HOME/bin/}java

# These JVMs live for seconds, so start-up matters more than peak speed.
JVM_FLAGS=(-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Xms128m -Xlog:disable
    -Djava.net.preferIPv4Stack=true -Dfile.encoding=UTF-8)
for package in java.lang java.lang.reflect java.io java.net java.nio java.util \
    java.util.concurrent java.util.concurrent.atomic java.util.regex sun.nio.ch; do
    JVM_FLAGS+=("--add-opens=java.base/$package=ALL-UNNAMED")
done

HADOOP_JARS="$HADOOP_DIR/lib/*"
HIVE_JARS="$HIVE_DIR/lib/*:$HADOOP_JARS"
SPARK_JARS="$SPARK_DIR/pyspark/jars/*"

die() {
    echo "millrace: $*" >&2
    exit 1
}

have() {
    command -v "$1" >/dev/null
}

# await NAME PID CHECK...: polls until CHECK passes, for a daemon of the test cluster.
await() {
    local deadline=$((SECONDS + 300))
    until "${@:3}" 2>/dev/null; do
        if ! kill -0 "$2" 2>/dev/null || ((SECONDS > deadline)); then
            tail -n 20 "$MILLRACE_SCRATCH/logs/$1" >&2
            die "the test cluster's $1 did not start; its log ends as above"
        fi
        sleep 0.2
    done
}

# Prints the JVM flag that loads the class archive in folder $1, which halves start-up.
# While `fetch` warms an engine up, the flag records the classes for that archive instead.
class_sharing() {
    if [ -n "${MILLRACE_CLASS_LISTS:-}" ]; then
        echo "-XX:DumpLoadedClassList=$MILLRACE_CLASS_LISTS/%p.list"
    else
        echo "-XX:SharedArchiveFile=$1/classes.jsa"
    fi
}

# run_java FOLDER JARS ARGUMENT...: the archive only matches when its jars lead the class path.
run_java() {
    local folder=$1 jars=$2
    shift 2
    exec "$JAVA" "${JVM_FLAGS[@]}" "$(class_sharing "$folder")" \
        "-Djava.io.tmpdir=${MILLRACE_SCRATCH:?run this through with-engine}" \
        -cp "$jars:$HADOOP_CONF_DIR" "$@"
}
