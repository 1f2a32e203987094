// sentinel_bridge.h, declared again. Everything is blittable and nothing calls back, as IL2CPP needs.
using System;
using System.Runtime.InteropServices;

namespace SentinelBridge
{
    [StructLayout(LayoutKind.Sequential)]
    internal unsafe struct NativeOptions
    {
        public uint StructSize, Simulate, WatchDevices, TimeoutMs;
        public ulong EmbeddedNode;
        public byte* SidecarFolder, UsbIds, DevicePath, SerialNumber;
        public uint WatchdogMs, Reserved;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal struct NativeCheck
    {
        public uint StructSize;
        public IntPtr DeviceId, PayloadBase64, SignatureBase64, Algorithm, PublisherId, GameId, Json;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal struct NativeDevice
    {
        public uint StructSize;
        public ushort VendorId, ProductId;
        public IntPtr Path, SerialNumber, Product;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal struct NativeFinding
    {
        public uint StructSize;
        public IntPtr Kind, Message, Fix;
    }

    internal enum EventType { Check = 1, Devices, Diagnosis, Simulator, Attached, Removed, Info, Warning }

    internal enum SimulatorAction { Reset, Unplug, Replug, SetLatency, SetSilent, FailWith }

    [StructLayout(LayoutKind.Sequential)]
    internal unsafe struct NativeEvent
    {
        public uint StructSize;
        public EventType Type;
        public uint RequestId;
        public int Error;
        public uint Retryable, ErrorByte;
        public IntPtr Message;
        public NativeCheck* Check;
        public NativeDevice** Devices;
        public NativeFinding** Findings;
        public uint DeviceCount, FindingCount;
    }

    /// <summary>Destroys the client even if nobody disposes it, and never while a call is using it.</summary>
    internal sealed class ClientHandle : SafeHandle
    {
        public ClientHandle(IntPtr client) : base(IntPtr.Zero, true) => SetHandle(client);

        public override bool IsInvalid => handle == IntPtr.Zero;

        protected override bool ReleaseHandle()
        {
            Native.sentinel_client_destroy(handle);
            return true;
        }
    }

    internal static unsafe class Native
    {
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
    }
}
