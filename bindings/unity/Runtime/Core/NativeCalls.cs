// The functions of sentinel_bridge.h, declared again.
using System;
using System.Runtime.InteropServices;

namespace SentinelBridge
{
    internal static unsafe class Native
    {
#if UNITY_EDITOR || UNITY_STANDALONE || !UNITY_5_3_OR_NEWER
        private const string Library = "sentinel_bridge";
        private const CallingConvention C = CallingConvention.Cdecl;

        // It gives an IntPtr, because marshalling an "out" SafeHandle makes one by reflection.
        [DllImport(Library, CallingConvention = C)]
        public static extern int sentinel_client_create(NativeOptions* options, out IntPtr client);

        [DllImport(Library, CallingConvention = C)]
        public static extern void sentinel_client_destroy(IntPtr client);

        [DllImport(Library, CallingConvention = C)]
        public static extern int sentinel_check_request(ClientHandle client, byte[] publisherId, byte[] gameId, uint timeoutMs, out uint id);

        [DllImport(Library, CallingConvention = C)]
        public static extern int sentinel_devices_request(ClientHandle client, out uint id);

        [DllImport(Library, CallingConvention = C)]
        public static extern int sentinel_diagnosis_request(ClientHandle client, out uint id);

        [DllImport(Library, CallingConvention = C)]
        public static extern int sentinel_simulator_control(ClientHandle client, SimulatorAction action, uint value, uint times, out uint id);

        [DllImport(Library, CallingConvention = C)]
        public static extern void sentinel_check_cancel(ClientHandle client, uint id);

        [DllImport(Library, CallingConvention = C)]
        public static extern NativeEvent* sentinel_event_poll(ClientHandle client);

        [DllImport(Library, CallingConvention = C)]
        public static extern void sentinel_event_free(NativeEvent* polled);

        [DllImport(Library, CallingConvention = C)]
        public static extern uint sentinel_struct_size(byte[] name);

        [DllImport("libc")]
        public static extern int chmod(byte[] path, int mode);
#else
        // The web, iOS and consoles link each import when the game is built, and would fail for lack of the library.
        // Nothing reaches these: looking for the sidecar fails first.
        public static int sentinel_client_create(NativeOptions* options, out IntPtr client) => throw new PlatformNotSupportedException();
        public static void sentinel_client_destroy(IntPtr client) => throw new PlatformNotSupportedException();
        public static int sentinel_check_request(ClientHandle client, byte[] publisherId, byte[] gameId, uint timeoutMs, out uint id) => throw new PlatformNotSupportedException();
        public static int sentinel_devices_request(ClientHandle client, out uint id) => throw new PlatformNotSupportedException();
        public static int sentinel_diagnosis_request(ClientHandle client, out uint id) => throw new PlatformNotSupportedException();
        public static int sentinel_simulator_control(ClientHandle client, SimulatorAction action, uint value, uint times, out uint id) => throw new PlatformNotSupportedException();
        public static void sentinel_check_cancel(ClientHandle client, uint id) => throw new PlatformNotSupportedException();
        public static NativeEvent* sentinel_event_poll(ClientHandle client) => throw new PlatformNotSupportedException();
        public static void sentinel_event_free(NativeEvent* polled) => throw new PlatformNotSupportedException();
        public static uint sentinel_struct_size(byte[] name) => throw new PlatformNotSupportedException();
        public static int chmod(byte[] path, int mode) => throw new PlatformNotSupportedException();
#endif
    }
}
