"""Talks to server.c, and starts it again after a crash or a hang."""

import os
import select
import struct
import subprocess

DEVICE, GLSL, ASSEMBLY, BUFFER, PUSH, SPECIALIZE, RUN = range(7)
TIMEOUT_SECONDS = 120


class Failure(Exception):
    """The running test failed."""


class Server:
    def __init__(self, command):
        self.command = command
        self.process = None
        self.shader = self.spirv = None

    def close(self):
        """Returns the exit status, which a sanitizer sets when it finds a leak."""
        process, self.process = self.process, None
        self.shader = None
        if not process:
            return 0
        process.communicate()
        return process.returncode

    def _send(self, verb, argument=0, data=b""):
        if not self.process:
            self.process = subprocess.Popen(self.command, stdin=subprocess.PIPE,
                                            stdout=subprocess.PIPE)
        try:
            self.process.stdin.write(struct.pack("3I", verb, argument, len(data)) + data)
            self.process.stdin.flush()
        except BrokenPipeError:
            raise Failure(f"the process ended with status {self.close()}") from None

    def _read(self, size):
        pipe, data = self.process.stdout.fileno(), bytearray()
        while len(data) < size:
            if not select.select([pipe], [], [], TIMEOUT_SECONDS)[0]:
                self.process.kill()
                self.close()
                raise Failure(f"no answer in {TIMEOUT_SECONDS} s")
            chunk = os.read(pipe, size - len(data))
            if not chunk:
                raise Failure(f"the process ended with status {self.close()}")
            data += chunk
        return bytes(data)

    def _receive(self):
        value, size = struct.unpack("iI", self._read(8))
        return value, self._read(size)

    def choose_device(self, environment):
        """Returns its subgroup size."""
        self._send(DEVICE, data=environment.encode())
        return self._receive()[0]

    def load_shader(self, source, is_assembly, minor_version):
        """Returns its SPIR-V."""
        shader = (ASSEMBLY if is_assembly else GLSL, minor_version, source.encode())
        if shader != self.shader:
            self._send(*shader)
            self.shader, self.spirv = shader, self._receive()[1]
        if not self.spirv:
            raise Failure("its source does not compile to SPIR-V")
        return self.spirv

    def run(self, job):
        """Returns the VkResult, the driver's messages and the buffers' bytes."""
        for data, uniform in job.buffers:
            self._send(BUFFER, uniform, bytes(data))
        self._send(PUSH, data=job.push_constants)
        for constant_id, data in job.constants.items():
            self._send(SPECIALIZE, constant_id, bytes(data))
        self._send(RUN, data=struct.pack("3I", *job.group_count))
        result, messages = self._receive()
        replies = [self._receive() for _ in job.buffers]
        for binding, (guards_are_whole, _) in enumerate(replies):
            if not guards_are_whole:
                raise Failure(f"it wrote outside buffer {binding}")
        return result, messages.decode(errors="replace"), [data for _, data in replies]
