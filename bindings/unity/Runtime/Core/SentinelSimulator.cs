using System;
using System.Threading.Tasks;

namespace SentinelBridge
{
    /// <summary>Controls for the simulated dongle. Each takes effect before any later request, awaited or not.</summary>
    public sealed class SentinelSimulator
    {
        private readonly SentinelSession session;

        internal SentinelSimulator(SentinelSession session) => this.session = session;

        public Task SetPlugged(bool plugged) => Control(plugged ? SimulatorAction.Replug : SimulatorAction.Unplug);

        /// <summary>How long signing takes.</summary>
        public Task SetLatency(int milliseconds) => Control(SimulatorAction.SetLatency, milliseconds);

        /// <summary>A silent dongle never answers, so checks time out.</summary>
        public Task SetSilent(bool silent) => Control(SimulatorAction.SetSilent, silent ? 1 : 0);

        /// <summary>Answers with one of the dongle's own errors, Busy to UnknownCmd. Null stops that.</summary>
        /// <param name="error">The error, or null.</param>
        /// <param name="times">How many requests to the dongle fail, retries included. 0 means all.</param>
        public Task FailWith(SentinelErrorCode? error, int times = 0) => Control(SimulatorAction.FailWith, (int)(error ?? 0), times);

        /// <summary>Undoes all of the above.</summary>
        public Task Reset() => Control(SimulatorAction.Reset);

        private Task<ClientEvent> Control(SimulatorAction action, int value = 0, int times = 0) =>
            session.Submit(
                (ClientHandle client, out uint id) => Native.sentinel_simulator_control(client, action, (uint)Math.Max(0, value), (uint)Math.Max(0, times), out id),
                result => result);
    }
}
