using System;
using System.Threading.Tasks;
using Godot;
using Godot.Collections;

namespace SentinelBridge.ForGodot
{
    /// <summary>A SentinelDongle node, with types. Use it from the main thread. Its tasks never fail: a failure is a result.</summary>
    /// <example><c>Session session = await new Dongle(GetNode("SentinelDongle")).SignInAsync();</c></example>
    public sealed class Dongle
    {
        public Dongle(Node node)
        {
            if (node?.HasMethod("sign_in") != true) throw new ArgumentException("This is not a SentinelDongle node.", nameof(node));
            Node = node;
        }

        /// <summary>For its signals, and the settings that have no property here.</summary>
        public Node Node { get; }

        public string GateUrl
        {
            get => Node.Get("gate_url").AsString();
            set => Node.Set("gate_url", value);
        }

        public bool Simulate
        {
            get => Node.Get("simulate").AsBool();
            set => Node.Set("simulate", value);
        }

        /// <summary>The dongles that are plugged in, as far as the node has been told.</summary>
        public Array<Dictionary> Devices => Node.Get("devices").AsGodotArray<Dictionary>();

        /// <summary>Signs in at the gate. It resumes the last session, or a launcher's, unless it is to be <paramref name="fresh"/>.</summary>
        public async Task<Session> SignInAsync(string token = "", bool fresh = false) => new Session(await Outcome(Node.Call("sign_in", token ?? "", fresh)));

        /// <summary>Gets a <see cref="Session.Ticket"/> to show to the game server called <paramref name="audience"/>.</summary>
        public async Task<Session> RequestTicketAsync(string audience) => new Session(await Outcome(Node.Call("request_ticket", audience ?? "")));

        /// <summary>Asks the dongle for a signed check alone.</summary>
        public async Task<Result> RequestCheckAsync() => new Result(await Outcome(Node.Call("request_check")));

        public async Task<Result> ListDevicesAsync() => new Result(await Outcome(Node.Call("list_devices")));

        /// <summary>Finds out whether a check could run.</summary>
        public async Task<Result> DiagnoseAsync() => new Result(await Outcome(Node.Call("diagnose")));

        /// <summary>Cancels the node's checks, sign-ins and requests for tickets.</summary>
        public void Cancel() => Node.Call("cancel");

        private static async Task<GodotObject> Outcome(Variant request)
        {
            Signal finished = request.AsSignal();
            // Through its own object, so that the result comes even if the node is freed.
            Variant[] arguments = await finished.Owner.ToSignal(finished.Owner, finished.Name);
            return arguments[0].AsGodotObject();
        }
    }
}
